import { expect, test } from 'vitest';
import { focusOrbit } from '../../src/camera/index.js';

// The eye is at z = 10.
const sphere = { center: [0, 0, 0], radius: 5 };
const orbit = { orientation: [0, 0, 0, 1], center: [0, 0, 0], halfSize: 10, viewAngle: Math.PI / 2, sphere };

test('focusOrbit moves the centre to the depth of a point, and leaves the eye', () => {
  const near = [0, 0, 4].map((value) => expect.closeTo(value, 12));
  expect(focusOrbit(orbit, [1, 2, 4])).toEqual({ ...orbit, center: near, halfSize: expect.closeTo(6, 12) });
  expect(focusOrbit({ ...orbit, viewAngle: 0 }, [1, 2, 4])).toMatchObject({ center: near, halfSize: 10 });
  expect(focusOrbit(orbit, [0, 0, 11])).toEqual(orbit);
});
