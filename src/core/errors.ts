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

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function invalid(message: string): ClipspaceError {
  return new ClipspaceError('invalid-input', message);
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
  return count.toLocaleString('en-US');
}
