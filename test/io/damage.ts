const SYNTAX = [...'{}[]:,"#&*!-.?|\n \0', '1e999', 'null', '\xff\xff', '*a', '&a ', '---\n'];

/** A copy in which one stretch is cut off, removed, doubled or replaced by syntax. `random` is from `randomFrom`. */
export function damaged(bytes, random) {
  const start = random(bytes.length);
  const end = start + random(random(2) ? 3 : 40);
  const [before, stretch, after] = [bytes.subarray(0, start), bytes.subarray(start, end), bytes.subarray(end)];
  const syntax = Buffer.from(SYNTAX[random(SYNTAX.length)], 'latin1');
  const rests = [[], [after], [stretch, stretch, after], [syntax, after], [syntax, stretch, after]];
  return Buffer.concat([before, ...rests[random(rests.length)]]);
}
