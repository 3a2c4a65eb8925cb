// The kernels' own functions, for an app's shaders. None declares a binding or needs an extension, and every name
// starts with `clip`, `Clip` or `CLIP_`.
import clip from '../../wgsl/shared/clip.wgsl?raw';
import outcode from '../../wgsl/shared/outcode.wgsl?raw';
import viewport from '../../wgsl/shared/viewport.wgsl?raw';

/** WGSL for `clipOutcode`, which classifies a clip-space position, and `clipDistance`, from a plane. */
export const outcodeWgsl: string = outcode;

/** WGSL for `clipSegment`, `clipPolygon` and `clipFacing`. The shader must also hold `outcodeWgsl`. */
export const clipWgsl: string = clip;

/** WGSL for `clipToNdc`, the homogeneous divide, and `clipToViewport`. */
export const viewportWgsl: string = viewport;
