import { createEngine } from 'clipspace';
import { readGeometry } from 'clipspace/io';

export async function job(bytes, backend) {
  const engine = await createEngine({ backend });
  const { sources, screen } = await engine.project(await readGeometry(bytes), {
    matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 4],
    viewport: { width: 80, height: 40 },
  });
  engine.destroy();
  return { sources: [...sources], screen: [...screen].map((value) => Number(value.toFixed(3))) };
}
