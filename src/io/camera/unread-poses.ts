import type { Field } from './field.js';

const POSE_KEY =
  /^(t|t_.+|tr|rt|.*[rt]_?vecs?|(.*_)?poses?|.*(rotation|translation|extrinsic|quaternion|transform).*|.+(_to_|2)(cam|camera|world|lidar|imu|ego))$/i;
const STILL = ['1,0,0,0,1,0,0,0,1', '1,0,0,0,0,1,0,0,0,0,1,0', '1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1'];

const childrenOf = ({ value }: Field): Field[] =>
  value instanceof Map || Array.isArray(value) ? [...value.values()] : [];

/** Whether a matrix, a vector or anything within an object is neither zero nor the identity. */
export function moves(field: Field): boolean {
  const numbers = field.numbers();
  if (numbers.length === 0) return !field.find('data') && childrenOf(field).some(moves);
  return numbers.some(Boolean) && !STILL.includes(numbers.join());
}

/** The members at any depth that are named as poses are, and would move a point. */
export function posesIn(field: Field): Field[] {
  if (!(field.value instanceof Map)) return [];
  return childrenOf(field).flatMap((member) => (POSE_KEY.test(member.key) ? [member].filter(moves) : posesIn(member)));
}
