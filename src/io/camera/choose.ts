// Which of a file's cameras is meant.
import { describe } from '../../core/check.js';
import { bad, grouped, invalid } from '../../core/errors.js';
import type { Entry, ReadCameraOptions, Warn } from './types.js';

type Choice = Pick<ReadCameraOptions, 'camera' | 'photo'>;

const NAMES_SHOWN = 20;
const LONGEST_SHOWN = 200;
const PHOTO_NAME = /\.(png|jpe?g|tiff?|webp|bmp)$/i;

export function choiceOf({ camera, photo }: Choice): Choice {
  for (const [field, value] of Object.entries({ camera, photo })) {
    if (value === undefined || typeof value === 'string') continue;
    throw bad(field, `is ${describe(value)}; expected a name, as a string`);
  }
  return { camera, photo };
}

/** The camera that is named; else the only or usual one; else the photo's. `files` is for messages. */
export function choose(all: Entry[], { camera, photo }: Choice, files: string, warn: Warn): Entry {
  const undecided = (problem: string, among = all): Error =>
    invalid(`${files}: ${problem}; choose one of ${listed(among)}`, 'camera');
  if (camera !== undefined) {
    const named = all.find(({ name }) => name === camera);
    if (named) return named;
    throw undecided(`no camera is named ${shown(camera)}`);
  }

  const implied = all.length === 1 ? all[0] : all.find(({ preferred }) => preferred);
  if (photo === undefined) {
    if (implied) return implied;
    throw undecided(`there are ${grouped(all.length)} cameras`);
  }

  const path = segmentsOf(photo);
  const matches = longestMatches(all, path);
  const chosen = implied ?? matches[0];
  const subject = `the photo ${shown(photo)}`;
  if (!chosen) throw undecided(`there are ${grouped(all.length)} cameras, and none is named as ${subject} is`);
  if (!implied && matches.length > 1) throw undecided(`${subject} fits ${grouped(matches.length)} cameras`, matches);

  // A path that is cut short, as a browser's file names are, may also stand for a longer name.
  const fitting = implied
    ? [...matches, ...all.filter(({ folder }) => path.some((segment) => folder?.test(segment)))]
    : all.filter(({ name }) => endsWith(segmentsOf(name), path));
  const rivals = fitting.filter((entry) => entry !== chosen);
  const used = `${files}: camera ${shown(chosen.name)} is used`;
  if (rivals.length > 0) warn(`${used}, but ${subject} may belong to ${listed(rivals)}`);
  else if (PHOTO_NAME.test(chosen.name) && stemOf(segmentsOf(chosen.name)).at(-1) !== stemOf(path).at(-1)) {
    warn(`${used}, though it is not named as ${subject} is`);
  }
  return chosen;
}

/** The cameras whose names end the path with the most segments. Among those, a name with the extension wins. */
function longestMatches(all: Entry[], path: string[]): Entry[] {
  const stem = stemOf(path);
  const ranks = all.map(({ name }) => {
    const own = segmentsOf(name);
    return endsWith(path, own) ? 2 * own.length + 1 : endsWith(stem, own) ? 2 * own.length : 0;
  });
  const best = ranks.reduce((a, b) => Math.max(a, b), 1);
  return all.filter((_, i) => ranks[i] === best);
}

/** Either slash separates, and either way to spell an accent is the same: a model may come from another system. */
function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.normalize().split(/[/\\]/)) {
    if (segment === '..' && segments.length > 0 && segments.at(-1) !== '..') segments.pop();
    else if (segment && segment !== '.') segments.push(segment);
  }
  return segments;
}

/** A path without its extension. */
function stemOf(path: string[]): string[] {
  return path.map((segment, i) => (i === path.length - 1 ? segment.replace(/(?<=.)\.[^.]*$/, '') : segment));
}

function endsWith(path: string[], end: string[]): boolean {
  return end.length > 0 && end.every((segment, i) => segment === path[path.length - end.length + i]);
}

function shown(name: string): string {
  return JSON.stringify(name.slice(-LONGEST_SHOWN)).replace(/\p{C}/gu, '?');
}

function listed(entries: Entry[]): string {
  const names = entries.slice(0, NAMES_SHOWN).map(({ name }) => shown(name));
  return names.join(', ') + (entries.length > NAMES_SHOWN ? ` and ${grouped(entries.length - NAMES_SHOWN)} more` : '');
}
