import { atMost, oneOf, whole } from '../core/check.js';
import { checkKeep, nearIsHigh } from '../core/depth.js';
import { bad } from '../core/errors.js';
import { checkAccumulation, EMPTY, IMAGE, imageSize, openImage } from '../core/image.js';
import { LIMITS } from '../core/limits.js';
import { buffersOf } from '../core/output.js';
import type { DepthImage, RasterOptions } from '../core/types.js';
import type { CheckedView } from '../core/view.js';
import type { Task } from './engine.js';
import { overlapsInput, type Request } from './request.js';

/** `rasterize`: one image for each view. */
export function imagesTask(request: Request, options: RasterOptions): Task<DepthImage> {
  const { views } = request;
  const into = request.into.slice(0, views.length) as DepthImage[];
  const { pointSize = 1, firstSource = 0 } = options;
  atMost(whole(pointSize, 'pointSize', 1), LIMITS.pointSize, 'pointSize');
  whole(firstSource, 'firstSource');
  const keep = checkKeep(options.keep);
  const keyedByDepth = (view: CheckedView): boolean => nearIsHigh(view, keep);
  // With nothing to add to, the first chunk starts an image.
  const accumulate = oneOf(options.accumulate, 'accumulate', [false, true]) && request.into.length > 0;
  if (accumulate && request.into.length !== views.length) {
    throw bad('into', `has ${request.into.length} images to add to, but there are ${views.length} views`);
  }
  const buffers = into.flatMap((image) => buffersOf(image, IMAGE));
  if (new Set(buffers).size < buffers.length) throw bad('into', 'holds the same image twice');
  if (overlapsInput(request, buffers)) throw bad('into', 'holds the positions; copy them, or leave into out');
  views.forEach((view, i) => {
    imageSize(view);
    atMost(firstSource + view.first + view.count, EMPTY, 'firstSource', 'firstSource plus the number of points');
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
        await backend.rasterize(
          { ...job, views: [view] },
          { image, keys, keyIsDepth, pointSize, firstSource, accumulate },
        );
        images[i] = image;
        // Pixels cost time even where there are no points.
        if (i + 1 < views.length && job.call.advance(0, keys.length)) await job.call.pause();
      }
    },
    results: () => images,
  };
}
