// Every lens that lens.ts does not take, from a ray and not from a point of the plane z = 1. See any_lens.wgsl.
import { constant, multiplyAdd } from './lanes';
import { arctangentRatio } from './lens';
import { VIEW } from './memory';

/** What `aim` and `bendRay` leave: the ray, with its greatest coordinate 1 in size, and its length; then NDC x and y. */
export const RAY: usize = memory.data(6 * 16, 16);
export const BENT: usize = RAY + 64;

/** Whether the lens sees to a right angle, so that the distance from its centre stands in for w. */
/* @inline */ export function isRadial(): bool {
  return load<u32>(VIEW + AT_FEATURES + 8) !== 0;
}

/* @inline */ function atLeast(value: v128, least: f32): v128 {
  return f32x4.pmax(value, f32x4.splat(least));
}

/* @inline */ function squares(a: v128, b: v128): v128 {
  return multiplyAdd(a, a, f32x4.mul(b, b));
}

/** Leaves the ray of four clip-space vertices in `RAY`, and gives their distance from the lens's centre. */
export function aim(x: v128, y: v128, w: v128): v128 {
  const down = multiplyAdd(y, constant(AT_TOLENS + 4), f32x4.mul(constant(AT_TOLENS + 12), w));
  const sheared = multiplyAdd(x, constant(AT_TOLENS), f32x4.mul(constant(AT_TOLENS + 8), w));
  const right = f32x4.sub(sheared, f32x4.mul(constant(AT_OPTICS), down));
  const size = f32x4.pmax(f32x4.pmax(f32x4.abs(right), f32x4.abs(down)), f32x4.abs(w));
  const inverse = f32x4.div(f32x4.splat(1), atLeast(size, f32.MIN_NORMAL_VALUE));
  const a = f32x4.mul(right, inverse);
  const b = f32x4.mul(down, inverse);
  const c = f32x4.mul(w, inverse);
  const reach = f32x4.sqrt(multiplyAdd(c, c, squares(a, b)));
  v128.store(RAY, a);
  v128.store(RAY + 16, b);
  v128.store(RAY + 32, c);
  v128.store(RAY + 48, reach);
  return f32x4.mul(size, reach);
}

/** atan2(across, along) for an `across` of 0 or more. */
function angleOf(across: v128, along: v128): v128 {
  const t = f32x4.div(
    across,
    atLeast(f32x4.add(f32x4.sqrt(squares(across, along)), f32x4.abs(along)), f32.MIN_NORMAL_VALUE),
  );
  const acute = f32x4.mul(f32x4.add(t, t), arctangentRatio(f32x4.mul(t, t)));
  return v128.bitselect(f32x4.sub(f32x4.splat(Mathf.PI), acute), acute, f32x4.lt(along, f32x4.splat(0)));
}

/* @inline */ function signed(angle: v128, like: v128): v128 {
  return v128.bitselect(f32x4.neg(angle), angle, f32x4.lt(like, f32x4.splat(0)));
}

/* @inline */ function polynomial(s: v128, at: usize, top: v128, first: v128): v128 {
  return multiplyAdd(s, multiplyAdd(s, multiplyAdd(s, top, constant(at + 4)), constant(at)), first);
}

/* @inline */ function onSensor(at: usize, u: v128, v: v128): v128 {
  return multiplyAdd(constant(at), u, multiplyAdd(constant(at + 4), v, constant(at + 8)));
}

/** Takes `RAY` to `BENT`, and gives where the model does not hold. */
export function bendRay(): v128 {
  const x = v128.load(RAY);
  const y = v128.load(RAY + 16);
  const z = v128.load(RAY + 32);
  const reach = v128.load(RAY + 48);
  const limit = constant(AT_TANGENTIAL + 8);
  const model = load<i32>(VIEW + AT_FEATURES + 4);
  let beyond = f32x4.le(z, f32x4.mul(constant(AT_OPTICS + 8), reach));
  let u = x;
  let v = y;
  if (model === EQUIRECTANGULAR) {
    u = signed(angleOf(f32x4.abs(x), z), x);
    v = signed(angleOf(f32x4.abs(y), f32x4.sqrt(squares(x, z))), y);
  } else {
    let scale = f32x4.div(f32x4.splat(1), atLeast(multiplyAdd(constant(AT_OPTICS + 4), reach, z), 1e-6));
    if (model === WIDE_FISHEYE) {
      const across = f32x4.sqrt(squares(x, y));
      const angle = angleOf(across, z);
      scale = f32x4.div(angle, atLeast(across, 1e-30));
      beyond = v128.or(beyond, f32x4.gt(f32x4.mul(angle, angle), limit));
    }
    u = f32x4.mul(x, scale);
    v = f32x4.mul(y, scale);
  }
  beyond = v128.or(beyond, f32x4.gt(squares(u, v), limit));
  const s = f32x4.pmin(squares(u, v), constant(AT_TANGENTIAL + 12));

  const one = f32x4.splat(1);
  const top = multiplyAdd(s, constant(AT_NUMERATOR + 12), constant(AT_NUMERATOR + 8));
  const above = polynomial(s, AT_NUMERATOR, top, constant(AT_OPTICS + 12));
  const radial = f32x4.div(above, polynomial(s, AT_DENOMINATOR, constant(AT_DENOMINATOR + 8), one));
  const off = f32x4.sub(s, constant(AT_POLE));
  const bridged = f32x4.div(
    f32x4.mul(constant(AT_POLE + 4), off),
    f32x4.pmax(f32x4.mul(off, off), constant(AT_POLE + 8)),
  );
  const p1 = constant(AT_TANGENTIAL);
  const p2 = constant(AT_TANGENTIAL + 4);
  const tangential = multiplyAdd(p2, u, f32x4.mul(p1, v));
  const factor = multiplyAdd(radial, f32x4.add(one, bridged), f32x4.add(tangential, tangential));
  const a = multiplyAdd(
    u,
    factor,
    f32x4.mul(s, f32x4.add(p2, multiplyAdd(s, constant(AT_PRISM + 4), constant(AT_PRISM)))),
  );
  const b = multiplyAdd(
    v,
    factor,
    f32x4.mul(s, f32x4.add(p1, multiplyAdd(s, constant(AT_PRISM + 12), constant(AT_PRISM + 8)))),
  );
  const w = onSensor(AT_SENSORW, a, b);
  const inverse = f32x4.div(one, atLeast(w, 1e-6));
  v128.store(BENT, f32x4.mul(onSensor(AT_SENSORX, a, b), inverse));
  v128.store(BENT + 16, f32x4.mul(onSensor(AT_SENSORY, a, b), inverse));
  return v128.or(beyond, f32x4.le(w, f32x4.splat(0)));
}
