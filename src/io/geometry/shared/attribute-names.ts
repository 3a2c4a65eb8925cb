/**
 * Names the attribute for a field of a file, and adds the name to `taken`. Well-known names become lower case and lose
 * CloudCompare's prefix; a name in use gets a number, so that no field is lost.
 */
export function claimName(field: string, taken: Set<string>): string {
  const base = /^(?:scalar_)?(intensity|classification)$/i.exec(field)?.[1].toLowerCase() ?? field;
  let name = base;
  for (let n = 2; name === 'color' || taken.has(name); n++) name = `${base}_${n}`;
  taken.add(name);
  return name;
}
