import { describe } from '../../core/check.js';
import { bad } from '../../core/errors.js';

/** A reader's `onWarning` option, checked. Without one, warnings go nowhere. */
export function warningsOf(options?: { onWarning?: (message: string) => void }): (message: string) => void {
  const onWarning = options?.onWarning;
  if (onWarning === undefined || typeof onWarning === 'function') return (message) => onWarning?.call(options, message);
  throw bad('onWarning', `is ${describe(onWarning)}; expected a function`);
}
