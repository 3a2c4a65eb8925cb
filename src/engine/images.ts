import { atMost } from '../core/check.js';
import { nearIsHigh } from '../core/depth.js';
import { bad } from '../core/errors.js';
import { checkAccumulation, EMPTY, IMAGE, imageSize, openImage } from '../core/image.js';
import { buffersOf } from '../core/output.js';
import { checkScanSize } from '../core/scan.js';
import type { DepthImage } from '../core/types.js';
import type { CheckedView } from '../core/view.js';
import type { Task } from './engine.js';
import { runViews } from './instances.js';
import { overlapsInput, type Request } from './request.js';

/** An operation that gives one image for each view. */
export function imagesTask(request: Request): Task {
  const { views, settings } = request;
  const into = request.into.slice(0, views.length) as DepthImage[];
  const keyedByDepth = (view: CheckedView): boolean => nearIsHigh(view, settings.keep);
  // With nothing to add to, the first chunk starts an image.
  const accumulate = settings.accumulate && request.into.length > 0;
  if (accumulate && request.into.length !== views.length) {
    throw bad('into', `has ${request.into.length} images to add to, but there are ${views.length} views`);
  }
  const buffers = into.flatMap((image) => buffersOf(image, IMAGE));
  if (new Set(buffers).size < buffers.length) throw bad('into', 'holds the same image twice');
  if (overlapsInput(request, buffers)) throw bad('into', 'holds the positions; copy them, or leave into out');
  views.forEach((view, i) => {
    imageSize(view);
    if (request.topology.corners === 3) checkScanSize(view);
    atMost(
      settings.firstSource + view.first + view.count,
      EMPTY,
      'firstSource',
      `firstSource plus the number of ${request.topology.noun}`,
    );
    if (accumulate) checkAccumulation(into[i], view, keyedByDepth(view));
  });

  const images: DepthImage[] = [];
  return {
    buffers,
    // Adding a point twice changes nothing, so a call can be repeated after it has added some.
    async run(backend, job) {
      for (const [i, view] of views.entries()) {
        job.call.check();
        const keyIsDepth = keyedByDepth(view);
        const { image, keys } = openImage(view, into[i], keyIsDepth);
        await runViews(backend, { ...job, views: [view] }, { image, keys, keyIsDepth, accumulate });
        images[i] = image;
        // Pixels cost time even where there are no points.
        if (i + 1 < views.length && job.call.advance(0, keys.length)) await job.call.pause();
      }
    },
    results: () => images,
  };
}
