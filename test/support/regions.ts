/** A star of so many tips that crosses itself, around the middle of 100 × 100 pixels. */
export function star(tips, turn = 2, radius = 47) {
  const angle = (i) => (2 * Math.PI * turn * i) / tips + 0.1;
  return Array.from({ length: tips }, (_, i) => [
    50 + radius * Math.sin(angle(i)),
    50 - radius * Math.cos(angle(i)),
  ]).flat();
}

/** By the angle that the outline sweeps around a point, which shares nothing with counting crossings. */
export function windsOddly(region, x, y) {
  let swept = 0;
  for (let i = 0; i < region.length; i += 2) {
    const j = (i + 2) % region.length;
    const [ax, ay, bx, by] = [region[i] - x, region[i + 1] - y, region[j] - x, region[j + 1] - y];
    swept += Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
  }
  return Math.round(swept / (2 * Math.PI)) % 2 !== 0;
}
