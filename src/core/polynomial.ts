// Polynomials as coefficients from the constant term up.

export function evaluate(p: readonly number[], x: number): number {
  let sum = 0;
  for (let i = p.length - 1; i >= 0; i--) sum = sum * x + p[i];
  return sum;
}

export function derivative(p: readonly number[]): number[] {
  return p.slice(1).map((term, i) => term * (i + 1));
}

export function product(a: readonly number[], b: readonly number[]): number[] {
  const result: number[] = new Array(a.length + b.length - 1).fill(0);
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) result[i + j] += a[i] * b[j];
  return result;
}

/** p(x) / (1 − x / root), with as many terms as `p`. */
export function deflate(p: readonly number[], root: number): number[] {
  // From the top down, so that a polynomial of lower degree keeps its zeros there.
  const quotient = p.map(() => 0);
  for (let i = p.length - 2; i > 0; i--) quotient[i] = root * (quotient[i + 1] - p[i + 1]);
  quotient[0] = p[0];
  return quotient;
}

/** N′·D − N·D′, which over D² is the derivative of N / D. */
export function quotientSlope(n: readonly number[], d: readonly number[]): number[] {
  const falling = product(n, derivative(d));
  return product(derivative(n), d).map((term, i) => term - falling[i]);
}

/** The least x in (0, `most`] at which `p` changes sign, or `most`. */
export function firstRoot(p: readonly number[], most: number): number {
  return roots(p, most)[0] ?? most;
}

/** Between the roots of its derivative a polynomial is monotonic, so bisection misses none. */
export function roots(p: readonly number[], most: number): number[] {
  if (p.length < 2) return [];
  // A root at 0 is not wanted, and would take a thousand halvings to reach.
  if (p[0] === 0) return roots(p.slice(1), most);
  const edges = [0, ...roots(derivative(p), most), most];
  const found: number[] = [];
  for (let i = 1; i < edges.length; i++) {
    let low = edges[i - 1];
    let high = edges[i];
    const negative = evaluate(p, low) < 0;
    if (negative === evaluate(p, high) < 0) continue;
    for (let middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
      if (evaluate(p, middle) < 0 === negative) low = middle;
      else high = middle;
    }
    found.push(low);
  }
  return found;
}
