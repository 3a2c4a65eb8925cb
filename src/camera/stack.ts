import { finite } from '../core/check.js';
import { invalid } from '../core/errors.js';
import { direction, matrix, vector } from './check.js';
import { fromRotation, identity, multiply, scaling, translation } from './mat4.js';
import { scaleOf } from './pose.js';
import { fromAxisAngle } from './quat.js';

/**
 * OpenGL's matrix stack, which starts as the identity. Each step multiplies on the right, so the last one given is the
 * first that a vertex meets. Every method returns the stack.
 */
export class MatrixStack {
  private current: Float64Array = identity();
  private readonly saved: Float64Array[] = [];

  /** A copy of the current matrix. */
  get matrix(): Float64Array {
    return this.current.slice();
  }

  /** Saves the current matrix. */
  push(): this {
    this.saved.push(this.matrix);
    return this;
  }

  /** Restores the matrix saved last. It is an error if there is none. */
  pop(): this {
    const last = this.saved.pop();
    if (!last) throw invalid('the matrix stack is empty: pop has no push to match', 'pop');
    this.current = last;
    return this;
  }

  loadIdentity(): this {
    this.current = identity();
    return this;
  }

  multiply(m: ArrayLike<number>): this {
    this.current = multiply(this.current, matrix(m, 'matrix'));
    return this;
  }

  translate(offset: ArrayLike<number>): this {
    return this.multiply(translation(vector(offset, 'offset')));
  }

  /** By `angle` radians, counter-clockwise as seen from the tip of `axis`. */
  rotate(axis: ArrayLike<number>, angle: number): this {
    return this.multiply(fromRotation(fromAxisAngle(direction(axis, 'axis'), finite(angle, 'angle'))));
  }

  /** By one number, or one for each axis. */
  scale(scale: number | ArrayLike<number>): this {
    return this.multiply(scaling(scaleOf(scale)));
  }
}
