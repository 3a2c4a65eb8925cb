import { expect, test } from 'vitest';
import { expectAgreement } from '../support/assert.js';
import { star } from '../support/regions.js';
import { CAMERA, cloud } from '../support/scenes.js';
import { useApp } from './support.js';

const app = useApp();
const positions = cloud(3001);

test('each recording has its own region, or none', async () => {
  const recorder = await app.recorder({ operation: 'project', capacity: 3001, space: 'screen', region: true });
  const geometry = app.geometry(positions);
  const views = [star(5), star(4096, 2047), undefined].map((region) => ({ ...CAMERA, region }));
  const recorded = views.map((view) => {
    const encoder = app.device.createCommandEncoder();
    recorder.record(encoder, geometry, view);
    return encoder.finish();
  });
  for (const [i, commands] of recorded.entries()) {
    app.device.queue.submit([commands]);
    const { result } = await app.contents(recorder);
    expect(result.count).toBeGreaterThan(50);
    expectAgreement(positions, views[i], result);
  }
});

test('a region must be declared, and is for points', async () => {
  const recorder = await app.recorder({ operation: 'project', capacity: 1 });
  const view = { ...CAMERA, region: star(5) };
  expect(() => app.submit((encoder) => recorder.record(encoder, app.geometry(positions), view))).toThrow(
    /region: true/,
  );
  await expect(app.recorder({ operation: 'clipLines', capacity: 1, region: true })).rejects.toThrow(/options.region/);
});
