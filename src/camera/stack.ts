import { mat4d } from 'wgpu-matrix';
import { finite } from '../core/check.js';
import { invalid } from '../core/errors.js';
import { direction, matrix, vector } from './check.js';
import { scaleOf } from './pose.js';

/**
 * OpenGL's matrix stack, which starts as the identity. Each step multiplies on the right, so the last one given is the
 * first that a vertex meets. Every method returns the stack.
 */
export class MatrixStack {
  private current: Float64Array = mat4d.identity();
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
    if (!last) throw invalid('the matrix stack is empty: pop has no push to match');
    this.current = last;
    return this;
  }

  loadIdentity(): this {
    this.current = mat4d.identity();
    return this;
  }

  multiply(m: ArrayLike<number>): this {
    this.current = mat4d.multiply(this.current, matrix(m, 'matrix'));
    return this;
  }

  translate(offset: ArrayLike<number>): this {
    return this.multiply(mat4d.translation(vector(offset, 'offset')));
  }

  /** By `angle` radians, counter-clockwise as seen from the tip of `axis`. */
  rotate(axis: ArrayLike<number>, angle: number): this {
    return this.multiply(mat4d.axisRotation(direction(axis, 'axis'), finite(angle, 'angle')));
  }

  /** By one number, or one for each axis. */
  scale(scale: number | ArrayLike<number>): this {
    return this.multiply(mat4d.scaling(scaleOf(scale)));
  }
}
