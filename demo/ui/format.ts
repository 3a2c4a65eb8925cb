export function count(value: number): string {
  return value.toLocaleString('en-US');
}

export function share(part: number, whole: number): string {
  return `${count(part)} (${Math.floor((100 * part) / (whole || 1))}%)`;
}

export function milliseconds(ms: number): string {
  return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** Millimetres of a survey coordinate, and five digits of anything small. */
export function decimal(value: number): string {
  return String(Number(Math.abs(value) >= 100 ? value.toFixed(3) : value.toPrecision(5)));
}

export function degrees(value: number): string {
  return `${value}°`;
}

/** What to call some files: the first one's name, and how many follow. */
export function titleOf([{ name }, ...others]: File[]): string {
  return others.length > 0 ? `${name} and ${others.length} more` : name;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
