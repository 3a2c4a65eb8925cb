// From the flags to the files that they ask for.
import { POSE_CHOICES } from '../camera/extrinsics.js';
import { grouped } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { identityOf } from './destination.js';
import { UsageError } from './errors.js';
import type { ProjectFlags } from './flags.js';
import type { Inputs } from './inputs.js';
import { OUTPUTS, type Output } from './outputs.js';
import type { Terminal } from './terminal.js';

export interface Request {
  path: string;
  output: Output;
}

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

function endings(outputs: readonly Output[]): string {
  return [...new Set(outputs)].map(({ ending }) => ending).join(', ');
}

function requestOf(path: string): Request {
  const output = OUTPUTS.find(({ ending }) => (path === '-' ? '.csv' : path.toLowerCase()).endsWith(ending));
  if (output) return { path, output };
  if (/\.laz$/i.test(path)) {
    throw new UsageError(`cannot write ${path}: LAZ is only read; write a .las, and compress it with laszip or PDAL`);
  }
  throw new UsageError(`cannot tell what ${path} should hold; end it in one of ${endings(OUTPUTS)}`);
}

/** A flag applies to the outputs that it suits. One that would do nothing is refused, not ignored. */
export function requestsOf(flags: ProjectFlags): Request[] {
  const requests = flags.output.map(requestOf);
  const outputs = requests.map(({ output }) => output);
  const taking = (key: keyof ProjectFlags, among: readonly Output[] = outputs): Output[] =>
    among.filter(({ takes }) => takes.includes(key));
  for (const key of OUTPUTS.flatMap(({ takes }) => takes)) {
    if (flags[key] === undefined || taking(key).length > 0) continue;
    throw new UsageError(`${flagOf(key)} is not for ${endings(outputs)}, but for ${endings(taking(key, OUTPUTS))}`);
  }
  const needs = (key: keyof ProjectFlags, other: keyof ProjectFlags): void => {
    if (flags[key] !== undefined && !flags[other]) throw new UsageError(`${flagOf(key)} needs ${flagOf(other)}`);
  };
  const draws = outputs.some(({ ending }) => ending.endsWith('.png'));
  needs('cameraName', 'camera');
  needs('rectified', 'camera');
  needs('pose', 'camera');
  for (const key of ['poseDirection', 'poseOrder', 'poseAxes', 'poseMode'] as const) needs(key, 'pose');
  const named = { direction: flags.poseDirection, order: flags.poseOrder, axes: flags.poseAxes };
  const unnamed = (['direction', 'order', 'axes'] as const).filter((key) => named[key] === undefined);
  if (flags.pose !== undefined && unnamed.length > 0) {
    const missing = unnamed.map((key) => `--pose-${key} (${POSE_CHOICES[key].join(' | ')})`);
    throw new UsageError(`--pose needs ${missing.join(' and ')}, which its numbers cannot tell`);
  }
  needs('target', 'eye');
  needs('pixelSize', 'parallel');
  needs('occluderTolerance', 'occluder');
  needs('hiddenTolerance', 'dropHidden');
  if (!draws) needs('pointSize', 'dropHidden');
  if (!flags.image) needs('colorRange', 'colorBy');
  const { size } = flags;
  if (size && draws && size.width * size.height > LIMITS.pixels) {
    throw new UsageError(`--size ${size.width}x${size.height} is past the limit of ${grouped(LIMITS.pixels)} pixels`);
  }
  if (flags.target?.every((value, axis) => value === flags.eye?.[axis])) {
    throw new UsageError('--eye is at the target, so it looks nowhere; give another --target');
  }
  if ((flags.near ?? 0) >= (flags.far ?? Infinity)) throw new UsageError('--near must be less than --far');
  return requests;
}

/** Each file once, by whatever paths it is named. */
export function distinct<R extends { path: string; output: unknown }>(
  requests: R[],
  inputs: Inputs,
  terminal: Terminal,
): R[] {
  const files = new Map<string, R>();
  for (const request of requests) {
    const identity = identityOf(request.path, inputs);
    const earlier = files.get(identity);
    if (!earlier) files.set(identity, request);
    else if (earlier.output === request.output) terminal.warn(`-o names ${earlier.path} twice; it is written once`);
    else throw new UsageError(`${earlier.path} and ${request.path} are one file, which cannot hold both outputs`);
  }
  return [...files.values()];
}
