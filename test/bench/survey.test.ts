import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkPicture, writeSurvey } from '../../bench/command/survey.js';
import { readCamera } from '../../src/io/index.js';
import { inEmptyFolders, ok } from '../cli/support.js';

inEmptyFolders();

test("the check of the command's picture passes the right one, and no other", async () => {
  await writeSurvey('s.las', 20_000);
  const written = async (output, flags = '') => {
    await ok(`project s.las --size 320x180 -o ${output}${flags}`);
    return readFileSync(output);
  };
  const view = await readCamera(await written('v.camera.json'));
  checkPicture(await written('s.png'), view);
  for (const flags of [' --azimuth 45', ' --color-by height', ' --far 1500']) {
    const wrong = await written('s.png', flags);
    expect(() => checkPicture(wrong, view)).toThrow(/^pixel/);
  }
});
