// The kernels' own functions, for an app's shaders. None declares a binding or needs an extension, and every name
// starts with `clip`, `Clip` or `CLIP_`.
import clip from '../../wgsl/shared/clip.wgsl';
import outcode from '../../wgsl/shared/outcode.wgsl';
import viewport from '../../wgsl/shared/viewport.wgsl';
import { declareConstants, reachable, type WgslModule } from './link.js';
import { fixedConstants } from './shaders.js';

/** A file's own declarations, with the constants that they use. */
function textOf({ declarations }: WgslModule): string {
  const scope = { ...declareConstants(fixedConstants()), ...declarations };
  return reachable(Object.keys(declarations), scope)
    .map((name) => `${scope[name]}\n`)
    .join('');
}

/** WGSL for `clipOutcode`, which classifies a clip-space position, and `clipDistance`, from a plane. */
export const outcodeWgsl: string = /* @__PURE__ */ textOf(outcode);

/** WGSL for `clipSegment`, `clipPolygon` and `clipFacing`. The shader must also hold `outcodeWgsl`. */
export const clipWgsl: string = /* @__PURE__ */ textOf(clip);

/** WGSL for `clipToNdc`, the homogeneous divide, and `clipToViewport`. */
export const viewportWgsl: string = /* @__PURE__ */ textOf(viewport);
