// Wording that several formats share.
import { grouped } from '../../../core/errors.js';

export const IN_DEGREES =
  'x and y are degrees of longitude and latitude while z is a length, so shapes come out squeezed into a vertical line; ' +
  'reproject the file to a system in metres, such as UTM';

export const TOO_FEW_CORNERS = 'faces of fewer than three corners give no triangle';

const MOST_LISTED = 8;

/** Names from a file, for a message of one line. */
export function listed(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (more > 0 ? ` and ${grouped(more)} more` : '');
}
