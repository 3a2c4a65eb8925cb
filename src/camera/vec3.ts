// Vectors of three numbers. These are plain functions so that a bundler keeps only the ones that are called.

type Vector = ArrayLike<number>;

export function add(a: Vector, b: Vector): number[] {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vector, b: Vector): number[] {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function midpoint(a: Vector, b: Vector): number[] {
  return [0, 1, 2].map((i) => a[i] + (b[i] - a[i]) / 2);
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function length(a: Vector): number {
  return Math.sqrt(dot(a, a));
}
