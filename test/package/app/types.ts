import { ClipspaceError, createEngine, type Points, type View } from 'clipspace';
import { readGeometry } from 'clipspace/io';

export async function project(file: Blob, view: View): Promise<Points> {
  const engine = await createEngine();
  // @ts-expect-error: would pass if the declarations had decayed to any
  await engine.project('points', view);
  return engine.project(await readGeometry(file), view);
}

export const codeOf = (error: unknown): string | false => error instanceof ClipspaceError && error.code;
