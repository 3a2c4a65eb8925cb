// Nearest neighbours by a k-d tree that halves each box along its longest side, searched with the incremental
// distances of Arya and Mount, "Algorithms for fast vector quantization" (1993).

const LEAF = 16;
/** A search first tries this many times the square of the last one's reach. */
const ROOM = 1.5;
/** The `axes` of a leaf. */
const NONE = 3;

export class Neighbours {
  /** What the last search found, nearest first: the points, and the squares of their distances. */
  readonly found: Uint32Array;
  readonly squares: Float64Array;
  // Nodes in preorder, so a lower child follows its parent. `links` has the upper child, or a leaf's start and end.
  private readonly axes: Uint8Array;
  private readonly links: Uint32Array;
  private readonly cuts: Float32Array;
  private nodes = 0;
  private readonly centre = new Float64Array(3);
  private readonly offsets = new Float64Array(3);
  private wanted = 0;
  private count = 0;
  private bound = 0.5;

  /** Reorders `places`, which holds x, y and z of each point, so that near points are near in it too. */
  constructor(
    private readonly places: Float32Array,
    most: number,
  ) {
    const count = places.length / 3;
    this.found = new Uint32Array(most);
    this.squares = new Float64Array(most);
    this.axes = new Uint8Array(2 * count + 1);
    this.links = new Uint32Array(4 * count + 2);
    this.cuts = new Float32Array(2 * count + 1);
    this.build(0, count);
  }

  /** Finds up to `wanted` other points within `radius` of one, and tells how many. */
  search(point: number, wanted: number, radius: number): number {
    for (let axis = 0; axis < 3; axis++) this.centre[axis] = this.places[3 * point + axis];
    // Searches follow each other in space. A little more than the last one's reach mostly holds enough, and few others.
    const likely = Math.min(radius * radius, this.wanted > 0 ? this.bound * (wanted / this.wanted) * ROOM : Infinity);
    this.wanted = wanted;
    for (let bound = likely; ; bound = radius * radius) {
      this.count = 0;
      this.bound = bound;
      this.visit(0, point);
      if (this.count === wanted || bound === radius * radius) break;
    }
    return this.count;
  }

  private build(start: number, end: number): void {
    const node = this.nodes++;
    const middle = end - start > LEAF ? this.split(node, start, end) : start;
    if (middle === start || middle === end) {
      this.axes[node] = NONE;
      this.links[2 * node] = start;
      this.links[2 * node + 1] = end;
      return;
    }
    this.build(start, middle);
    this.links[2 * node] = this.nodes;
    this.build(middle, end);
  }

  /** Chooses a node's cut from a sample of its points, and puts those below it first. Gives where the rest start. */
  private split(node: number, start: number, end: number): number {
    const { places } = this;
    const stride = 3 * Math.ceil((end - start) / 32);
    let longest = -1;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = 3 * start + axis; at < 3 * end; at += stride) {
        if (places[at] < low) low = places[at];
        if (places[at] > high) high = places[at];
      }
      if (high - low <= longest) continue;
      longest = high - low;
      this.axes[node] = axis;
      this.cuts[node] = (low + high) / 2;
    }
    const axis = this.axes[node];
    const cut = this.cuts[node];
    for (let i = 3 * start, j = 3 * end - 3; ; i += 3, j -= 3) {
      while (i <= j && places[i + axis] < cut) i += 3;
      while (i <= j && !(places[j + axis] < cut)) j -= 3;
      if (i > j) return i / 3;
      for (let k = 0; k < 3; k++) {
        const kept = places[i + k];
        places[i + k] = places[j + k];
        places[j + k] = kept;
      }
    }
  }

  private visit(node: number, point: number): void {
    const axis = this.axes[node];
    if (axis === NONE) {
      this.scan(this.links[2 * node], this.links[2 * node + 1], point);
      return;
    }
    const { offsets } = this;
    const offset = this.centre[axis] - this.cuts[node];
    const upper = this.links[2 * node];
    this.visit(offset < 0 ? node + 1 : upper, point);
    const before = offsets[axis];
    offsets[axis] = offset * offset;
    if (offsets[0] + offsets[1] + offsets[2] < this.bound) this.visit(offset < 0 ? upper : node + 1, point);
    offsets[axis] = before;
  }

  private scan(start: number, end: number, point: number): void {
    const { places, found, squares, wanted, centre } = this;
    let { count, bound } = this;
    const cx = centre[0];
    const cy = centre[1];
    const cz = centre[2];
    for (let other = start; other < end; other++) {
      const x = places[3 * other] - cx;
      const y = places[3 * other + 1] - cy;
      const z = places[3 * other + 2] - cz;
      const square = x * x + y * y + z * z;
      if (!(square < bound) || other === point) continue;
      let at = count < wanted ? count++ : count - 1;
      for (; at > 0 && squares[at - 1] > square; at--) {
        squares[at] = squares[at - 1];
        found[at] = found[at - 1];
      }
      squares[at] = square;
      found[at] = other;
      if (count === wanted) bound = squares[count - 1];
    }
    this.count = count;
    this.bound = bound;
  }
}
