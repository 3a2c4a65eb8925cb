// Quaternion arithmetic on x, y, z, w, with no checks. quaternion.ts has the public functions.

type Numbers = ArrayLike<number>;

/** A turn about a unit axis. */
export function fromAxisAngle(axis: Numbers, angle: number): number[] {
  const sine = Math.sin(angle / 2);
  return [sine * axis[0], sine * axis[1], sine * axis[2], Math.cos(angle / 2)];
}

/** The turn of OpenCV's `rvec`: about the vector, by its length. */
export function fromRotationVector(vector: readonly number[]): number[] {
  const angle = Math.hypot(...vector);
  const axis = vector.map((part) => part / (angle || 1));
  return fromAxisAngle(axis, angle);
}

/** Hamilton's product a·b. */
export function product(a: Numbers, b: Numbers): number[] {
  return [
    a[3] * b[0] + a[0] * b[3] + a[1] * b[2] - a[2] * b[1],
    a[3] * b[1] + a[1] * b[3] + a[2] * b[0] - a[0] * b[2],
    a[3] * b[2] + a[2] * b[3] + a[0] * b[1] - a[1] * b[0],
    a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2],
  ];
}

/** The product of turns about the axes that `order` spells, such as `'yxz'`. */
export function fromTurns(angles: Numbers, order: string): number[] {
  const axisOf = (name: string): number[] => Array.from('xyz', (each) => Number(each === name));
  return Array.from(order, (name, i) => fromAxisAngle(axisOf(name), angles[i])).reduce(product);
}

/**
 * A multiple of the rotation that takes the axes to x, y and z, by Shepperd's method. Each row below is the quaternion
 * times four times one of its parts; the row of the greatest part loses nothing to cancellation.
 */
export function fromAxes(x: Numbers, y: Numbers, z: Numbers): number[] {
  const rows = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ];
  // A w above 1/2 is great enough, and taking it keeps w positive for every turn below 120°.
  if (rows[3][3] > 1) return rows[3];
  const diagonal = [x[0], y[1], z[2]];
  return rows[diagonal.indexOf(Math.max(...diagonal))];
}
