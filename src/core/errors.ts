/** Why a call failed. The set is open: a later release may add codes. */
export type ErrorCode =
  | 'invalid-input'
  | 'invalid-file'
  | 'limit-exceeded'
  | 'unavailable'
  | 'out-of-memory'
  | 'device-lost'
  | 'destroyed'
  | 'internal';

/** Every failure of the library. The message says what was wrong and where; branch on `code`. */
export class ClipspaceError extends Error {
  override readonly name = 'ClipspaceError';
  readonly code: ErrorCode;
  /** The argument or option that is at fault, or that would mend it, such as `'view.matrix'` or `'columns'`. */
  readonly field: string | undefined;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown; field?: string }) {
    super(message, options);
    this.code = code;
    this.field = options?.field;
  }
}

export function invalid(message: string, field?: string): ClipspaceError {
  return new ClipspaceError('invalid-input', message, { field });
}

/** Bad input whose message starts with its field: `bad('view.matrix', 'has 12 numbers')`. */
export function bad(field: string, problem: string): ClipspaceError {
  return invalid(`${field} ${problem}`, field);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Names a failure from below the library. JavaScript tells of a failed allocation only in its message. */
export function asClipspaceError(cause: unknown): ClipspaceError {
  if (cause instanceof ClipspaceError) return cause;
  const message = messageOf(cause);
  const code = /allocation failed|failed to allocate|out of memory/i.test(message) ? 'out-of-memory' : 'internal';
  return new ClipspaceError(code, message, { cause });
}

/** A count as messages print it: 35,947. */
export function grouped(count: number): string {
  // The first use of a locale loads its data, which a short run would feel.
  if (Number.isSafeInteger(count)) return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return count.toLocaleString('en-US');
}
