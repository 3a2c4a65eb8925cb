import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS, recordsPerBlock } from '../../bytes/limits.js';
import type { Chunk } from '../chunk.js';
import { leftOut, SCAN } from '../shared/scans.js';
import { listed } from '../shared/warnings.js';
import { describeScans } from './description.js';
import { layoutOf } from './layout.js';
import { Pages } from './pages.js';
import { ScanPoints } from './points.js';
import { Section } from './section.js';

/** The valid points of every scan, in the file's frame. Of the attributes, only those `wanted` are unpacked. */
export async function* readScans(reader: ByteReader, wanted?: readonly string[]): AsyncGenerator<Chunk, void> {
  const { pages, xml, xmlStart } = await Pages.open(reader);
  const scans = await describeScans(xml, pages, xmlStart, (problem) => reader.warn(problem));
  const layout = layoutOf(scans, wanted);
  const total = scans.reduce((sum, { count }) => sum + count, 0);
  const pointBytes = layout.attributes.reduce((sum, { type }) => sum + type.size, 32);
  const tooMuch = (what: string): Error => pages.error(`the scans have ${what}`, xmlStart, 'limit-exceeded');
  if (layout.attributes.length > LIMITS.fields) throw tooMuch(`over the limit of ${grouped(LIMITS.fields)} fields`);
  if (layout.attributes.length * scans.length > LIMITS.scanXmlNodes) {
    throw tooMuch(`over the limit of ${grouped(LIMITS.scanXmlNodes)} fields between them, once each has all`);
  }
  if (total > LIMITS.vertices) throw tooMuch(`${grouped(total)} points, over the limit of ${grouped(LIMITS.vertices)}`);
  // A field with only one value takes no room, so a small file could stand for any number of points.
  if (total * pointBytes > LIMITS.expansion * pages.length) {
    throw tooMuch(`${grouped(total)} points, which would take over ${grouped(LIMITS.expansion)} times the file's size`);
  }

  const overfull: string[] = [];
  let valid = 0;
  let unclaimed = pages.length;
  for (const scan of scans) {
    const section = await Section.open(pages, scan);
    unclaimed -= section.length;
    if (unclaimed < 0) throw pages.error(`${scan.label}: the sections of the scans overlap`, scan.start);
    const points = new ScanPoints(scan, layout);
    for await (const batch of section.batches(recordsPerBlock(pointBytes))) {
      const chunk = points.chunkOf(batch);
      valid += chunk.positions.length / 3;
      yield chunk;
    }
    if (section.hasMore) overfull.push(scan.label);
  }
  if (overfull.length > 0) reader.warn(`records past the stated count are not read, in ${listed(overfull)}`);
  if (valid < total) reader.warn(leftOut(total - valid, total, 'marked invalid'));
  if (total > 0) return;
  yield { kind: 'vertices', positions: new Float64Array(0), attributes: new Map([[SCAN, new Uint32Array(0)]]) };
}
