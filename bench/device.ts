export async function requestAdapter(): Promise<GPUAdapter> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error('there is no WebGPU adapter');
  return adapter;
}

/** A device of its own for one contestant. Peers do not split their work, so they ask for the `'largest'` buffers. */
export async function requestDevice(buffers: 'default' | 'largest'): Promise<GPUDevice> {
  const adapter = await requestAdapter();
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  return adapter.requestDevice({
    label: 'benchmark',
    requiredFeatures: (['timestamp-query', 'subgroups'] as const).filter((name) => adapter.features.has(name)),
    requiredLimits: buffers === 'largest' ? { maxBufferSize, maxStorageBufferBindingSize } : {},
  });
}

/** Throws what the device would only log, such as a buffer over its limits. */
export async function checked<T>(device: GPUDevice, make: () => T): Promise<T> {
  device.pushErrorScope('out-of-memory');
  device.pushErrorScope('validation');
  const made = make();
  const error = (await Promise.all([device.popErrorScope(), device.popErrorScope()])).find(Boolean);
  if (!error) return made;
  device.destroy();
  throw new Error(error.message);
}

/** Compiles `code`, binds `buffers` in order, and gives a function that records its pass. */
export function kernel(
  device: GPUDevice,
  label: string,
  code: string,
  buffers: GPUBuffer[],
  workgroups: number,
): (encoder: GPUCommandEncoder, timestampWrites?: GPUComputePassTimestampWrites) => void {
  const module = device.createShaderModule({ label, code });
  const pipeline = device.createComputePipeline({ label, layout: 'auto', compute: { module } });
  const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const bindings = device.createBindGroup({ label, layout: pipeline.getBindGroupLayout(0), entries });
  const rows = Math.ceil(workgroups / device.limits.maxComputeWorkgroupsPerDimension);
  return (encoder, timestampWrites) => {
    const pass = encoder.beginComputePass({ label, timestampWrites });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindings);
    pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
    pass.end();
  };
}

/** Submits `encoder` with a copy of `source` to `staging`, and lends the bytes to `use`. */
export async function readBack<T>(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  source: GPUBuffer,
  staging: GPUBuffer,
  use: (bytes: ArrayBuffer) => T,
): Promise<T> {
  encoder.copyBufferToBuffer(source, 0, staging, 0, source.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  try {
    return use(staging.getMappedRange());
  } finally {
    staging.unmap();
  }
}

/** Reads `output` and clears it, so that a recording which does nothing cannot pass. */
export async function take(device: GPUDevice, output: GPUBuffer): Promise<ArrayBuffer> {
  const staging = stagingFor(device, output);
  const bytes = await readBack(device, device.createCommandEncoder(), output, staging, (all) => all.slice(0));
  staging.destroy();
  const encoder = device.createCommandEncoder();
  encoder.clearBuffer(output);
  device.queue.submit([encoder.finish()]);
  return bytes;
}

export function stagingFor(device: GPUDevice, { label, size }: GPUBuffer): GPUBuffer {
  const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
  return device.createBuffer({ label: `${label}, staging`, size, usage });
}

export function storage(device: GPUDevice, label: string, size: number): GPUBuffer {
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  return device.createBuffer({ label, size, usage });
}
