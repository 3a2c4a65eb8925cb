import { ClipspaceError, messageOf } from '../../core/errors.js';

/** Awaits the `import()` of a package. In a browser that is a request, which may fail. */
export async function loaded<T>(name: string, loading: Promise<T>): Promise<T> {
  try {
    return await loading;
  } catch (cause) {
    throw new ClipspaceError('unavailable', `the package ${name} could not be loaded: ${messageOf(cause)}`, { cause });
  }
}
