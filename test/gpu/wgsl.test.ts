import { expect, test } from 'vitest';
import { clipWgsl, outcodeWgsl, viewportWgsl } from '../../src/gpu.js';
import { Outcode } from '../../src/index.js';
import { expectClose } from '../support/assert.js';
import { useApp } from './support.js';

const app = useApp({ kind: { compatibility: true } });

/** Runs `body` in an app's shader. It reads `rows`, and writes its answers over them. */
async function run(source, rows, body) {
  const { device } = app;
  const code = `${source}
    @group(0) @binding(0) var<storage, read_write> rows: array<vec4f>;
    @compute @workgroup_size(1) fn main() { ${body} }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const buffer = app.buffer(new Float32Array(rows.flat()));
  const entries = [{ binding: 0, resource: { buffer } }];
  app.submit((encoder) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.dispatchWorkgroups(1);
    pass.end();
  });
  return new Float32Array(await app.read(buffer));
}

test('outcodeWgsl works alone', async () => {
  const rows = [
    [1, -1, 0, 1],
    [-3, 3, 1, 2],
    [3, -3, 5, 2],
    [0, 0, -1, 0],
    [Number.NaN, 0, 0, 1],
  ];
  const body = 'for (var i = 0; i < 5; i++) { rows[i].x = f32(clipOutcode(rows[i], rows[i].w - rows[i].z)); }';
  const { left, right, bottom, top, zLow, zHigh, behind, notFinite } = Outcode;
  const codes = (await run(outcodeWgsl, rows, body)).filter((_, i) => i % 4 === 0);
  expect([...codes]).toEqual([0, left | top, right | bottom | zHigh, zLow | behind, notFinite]);
});

test('viewportWgsl works alone', async () => {
  const body = 'rows[0] = vec4f(clipToViewport(clipToNdc(rows[0]), vec3f(50, -50, 1), vec3f(50, 50, 0)), 0);';
  expectClose(await run(viewportWgsl, [[1, 1, 0.5, 2]], body), [75, 25, 0.25, 0], 1e-4);
});

test('clipWgsl cuts a segment and a triangle, and tells facing', async () => {
  const corner =
    'fn corner(i: u32) -> ClipVertex { let p = rows[i]; return ClipVertex(p, p.xyz, p.w - p.z, vec3f(vec3u(i) == vec3u(0, 1, 2))); }';
  const rows = [[0, 0, 0.5, 1], [2, 0, 0.5, 1], [0, 1, 0.5, 1], ...Array(4).fill([0, 0, 0, 0])];
  const body = `
    var planes = ClipPlanes();
    var polygon = ClipPolygon();
    for (var i = 0u; i < 3u; i++) { polygon.vertices[i] = corner(i); }
    polygon.count = 3u;
    clipPolygon(&polygon, &planes);

    var a = corner(0u);
    var b = corner(1u);
    planes.planes[0] = vec4f(-1, 0, 0, 0.5);
    planes.count = 1u;
    let kept = clipSegment(&a, &b, &planes);

    rows[6] = vec4f(f32(polygon.count), f32(kept), sign(clipFacing(rows[0], rows[1], rows[2])), sign(clipFacing(rows[1], rows[0], rows[2])));
    for (var i = 0u; i < 4u; i++) { rows[i] = polygon.vertices[i].position; }
    rows[4] = b.position;
    rows[5] = vec4f(b.weights, 0);`;
  const quad = [0, 0, 0.5, 1, 1, 0, 0.5, 1, 1, 0.5, 0.5, 1, 0, 1, 0.5, 1];
  const answers = await run(viewportWgsl + clipWgsl + outcodeWgsl + corner, rows, body);
  expectClose(answers, [...quad, 0.5, 0, 0.5, 1, 0.75, 0.25, 0, 0, 4, 1, 1, -1], 1e-6);
});

test("every name that the sources declare has a prefix, so that none collides with an app's", () => {
  let outermost = [outcodeWgsl, clipWgsl, viewportWgsl].join('\n');
  while (outermost.includes('{')) outermost = outermost.replace(/\{[^{}]*\}/g, '');
  const declared = outermost.matchAll(/^(?:fn|struct|const|alias|override|var|@)\S* (\w+)/gm);
  const names = Array.from(declared, ([, name]) => name);
  expect(names).toContain('clipOutcode');
  expect(names.filter((name) => !/^(clip|Clip|CLIP_)/.test(name))).toEqual([]);
});
