// Checks that several jobs share.
import type { UpAxis } from '../camera/index.js';
import { attached, describe, object, oneOf, typeOf, whole } from '../core/check.js';
import { bad, grouped } from '../core/errors.js';
import type { View } from '../core/types.js';
import { type CheckedView, checkView } from '../core/view.js';
import type { FileGeometry, Photo } from '../io/index.js';

export type Positions = FileGeometry['positions'];

export function checkPositions(positions: Positions, field: string): Positions {
  if (!['Float32Array', 'Float64Array'].includes(typeOf(positions))) {
    throw bad(field, `is ${describe(positions)}; expected a Float32Array or a Float64Array`);
  }
  attached(positions, field);
  if (positions.length % 3 !== 0) throw bad(field, `has ${grouped(positions.length)} numbers; expected three a point`);
  return positions;
}

/** Packed positions, with as many values in each attribute as there are points. */
export function checkCloudGeometry(geometry: FileGeometry, field: string): FileGeometry {
  const count = checkPositions(object(geometry, field).positions, `${field}.positions`).length / 3;
  for (const key of ['stride', 'offset', 'count']) {
    const packed = { stride: 3, offset: 0, count }[key];
    const given = Reflect.get(geometry, key) ?? packed;
    if (given !== packed) throw bad(`${field}.${key}`, `is ${describe(given)}; expected packed positions, all in use`);
  }
  for (const [name, values] of Object.entries(object(geometry.attributes, `${field}.attributes`))) {
    const length = name === 'color' ? 3 * count : count;
    if (values === undefined || (ArrayBuffer.isView(values) && values.length === length)) continue;
    throw bad(`${field}.attributes.${name}`, `is not a typed array of ${grouped(length)} numbers`);
  }
  return geometry;
}

/** A cloud is streamed and numbered as one copy. */
export function checkCloudView(view: View): CheckedView {
  const checked = checkView(view);
  if (!checked.instances) return checked;
  throw bad('view.instances', "is for the engine's operations; a job on a cloud takes one copy, placed by view.matrix");
}

export function checkUp(up: unknown, field = 'up'): UpAxis | undefined {
  return up === undefined ? undefined : oneOf(up, field, ['y', 'z']);
}

/** A photo must have, or stand for, the size of the viewport that it lies under. */
export function checkPhoto(photo: Photo, viewport: { width: number; height: number }): Photo {
  const [width, height] = [whole(object(photo, 'photo').width, 'photo.width'), whole(photo.height, 'photo.height')];
  const full = photo.fullSize ?? photo;
  if (width * height === 0 || full.width !== Math.ceil(viewport.width) || full.height !== Math.ceil(viewport.height)) {
    throw bad(
      'photo',
      `is ${full.width} × ${full.height} pixels, but the viewport is ${viewport.width} × ${viewport.height}`,
    );
  }
  if (!['Uint8Array', 'Uint8ClampedArray'].includes(typeOf(photo.data)) || photo.data.length !== 4 * width * height) {
    throw bad('photo.data', `is not ${grouped(4 * width * height)} bytes: r, g, b, a for each pixel`);
  }
  return photo;
}

export function checkFunction(value: unknown, field: string): void {
  if (typeof value !== 'function') throw bad(field, `is ${describe(value)}; expected a function`);
}
