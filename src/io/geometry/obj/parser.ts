import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { FloatList, IndexList } from '../../bytes/lists.js';
import { quoted } from '../../text/characters.js';
import type { FaceChunk } from '../chunk.js';
import { faceChunk, tooManyCorners } from '../shared/faces.js';
import { TOO_FEW_CORNERS } from '../shared/warnings.js';
import { ObjScanner } from './scanner.js';

/** What a block of lines holds. */
export interface ObjBlock {
  positions: Float32Array | Float64Array;
  /** In the file's scale. Ends with the last vertex that has a colour, and holds NaN for those that have none. */
  colors: Float32Array | Float64Array;
  faces?: FaceChunk;
}

/** x y z, then w, or r g b, or r g b and alpha. */
const VERTEX_LENGTHS = [3, 4, 6, 7];

/** Statements that group vertices or dress them, and neither add nor move any. */
const HARMLESS = /^([gops]|mg|mtllib|usemtl|maplib|usemap|lod|bevel|[cd]_interp|(shadow|trace)_obj)$/i;
const FREE_FORM = /^(vp|cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con|[cs]tech)$/i;

/** Reads the statements of an OBJ. A continued one may span blocks, so all its state is kept here. */
export class ObjParser {
  private readonly reader: ByteReader;
  private readonly text: ObjScanner;
  private readonly positions = new FloatList();
  private readonly colors = new FloatList();
  private readonly corners = new IndexList();
  private readonly sizes = new IndexList();
  private readonly warned = new Set<string>();
  private vertexCount = 0;
  /** The highest vertex that a face uses, counted from 1, and where. It may come after the face. */
  private highest = 0;
  private highestLine = 0;

  private statement: 'vertex' | 'face' | 'other' | undefined;
  /** The statement's numbers or corners so far. */
  private readonly values = new Float64Array(LIMITS.polygonCorners);
  private length = 0;
  private firstCornerParts = 0;

  constructor(reader: ByteReader) {
    this.reader = reader;
    this.text = new ObjScanner(reader);
  }

  /** The next block; or undefined at the end of the file, by when every index has been checked. */
  async next(): Promise<ObjBlock | undefined> {
    const { text } = this;
    if (!(await text.load())) {
      this.checkEnd();
      return undefined;
    }
    while (text.unread > 0) this.readLine();
    return { positions: this.positions.take(), colors: this.colors.take(), faces: faceChunk(this.corners, this.sizes) };
  }

  private readLine(): void {
    const { text } = this;
    if (!this.statement && text.hasField()) this.statement = this.readKeyword();
    if (this.statement === 'vertex') this.readNumbers();
    else if (this.statement === 'face') this.readCorners();
    else text.skipFields();
    if (!text.continues()) {
      if (this.statement === 'vertex') this.addVertex();
      else if (this.statement === 'face') this.addFace();
      this.statement = undefined;
      this.length = 0;
    }
    text.endLine();
  }

  private readKeyword(): 'vertex' | 'face' | 'other' {
    const { text } = this;
    if (text.accept('v')) return 'vertex';
    if (text.accept('f') || text.accept('fo')) return 'face';
    if (text.accept('vn') || text.accept('vt') || text.atPadding()) return 'other';
    // Exporters add statements of their own. But to skip a damaged vertex would shift all that follow.
    const word = text.word();
    if (!/^(?![vf]\d)[a-z]\w*$/i.test(word)) throw text.error(`${quoted(word)} is not an OBJ statement`);
    if (word === 'l') this.warnOnce('lines', 'lines give their vertices only');
    else if (FREE_FORM.test(word))
      this.warnOnce('curves', 'curves and free-form surfaces give their control points only');
    else if (!HARMLESS.test(word)) this.warnOnce('unknown', `unknown statements such as ${quoted(word)} are skipped`);
    return 'other';
  }

  private warnOnce(cause: string, problem: string): void {
    if (!this.warned.has(cause)) this.reader.warn(problem, this.text.line);
    this.warned.add(cause);
  }

  private readNumbers(): void {
    const { text, positions, values } = this;
    for (; text.hasField(); this.length++) {
      const value = text.number();
      if (this.length < 3 && !positions.wide && !text.fitsFloat32(value)) positions.wide = true;
      if (this.length < values.length) values[this.length] = value;
    }
  }

  private addVertex(): void {
    const { positions, colors, values, length } = this;
    if (!VERTEX_LENGTHS.includes(length)) {
      throw this.text.error(`a vertex has ${grouped(length)} numbers; expected x y z, then perhaps w or r g b`);
    }
    if (length >= 6) {
      while (colors.length < positions.length) colors.push(Number.NaN);
      for (let i = 3; i < 6; i++) colors.push(values[i]);
    }
    for (let i = 0; i < 3; i++) positions.push(values[i]);
    this.vertexCount++;
  }

  private readCorners(): void {
    const { text, values, vertexCount } = this;
    for (; text.hasField(); this.length++) {
      const index = text.corner();
      if (index === 0) throw text.error('a face uses vertex 0, but they are numbered from 1');
      if (index < -vertexCount) {
        throw text.error(`a face uses vertex ${index}, but ${grouped(vertexCount)} come before it`);
      }
      if (index > this.highest) {
        this.highest = index;
        this.highestLine = text.line;
      }
      if (this.length === 0) this.firstCornerParts = text.cornerParts;
      if (this.length < values.length) values[this.length] = index < 0 ? vertexCount + index : index - 1;
    }
  }

  private addFace(): void {
    const { text, values, length } = this;
    if (length > LIMITS.polygonCorners) throw text.error(tooManyCorners(length), 'limit-exceeded');
    // With no counts in the format, an unfinished last line is the only sign of a cut.
    if (text.unread === 0 && (length < 3 || text.cornerParts < this.firstCornerParts)) {
      throw text.error('the file ends inside a face');
    }
    if (length < 3) {
      this.warnOnce('corners', TOO_FEW_CORNERS);
      return;
    }
    for (let i = 0; i < length; i++) this.corners.push(values[i]);
    this.sizes.push(length);
  }

  private checkEnd(): void {
    const { text, highest, vertexCount } = this;
    if (this.statement) throw text.error('the file ends where a line should continue');
    if (vertexCount === 0) throw text.error('the file has no vertices');
    if (highest > vertexCount) {
      const problem = `a face uses vertex ${highest}, but there are ${grouped(vertexCount)}, numbered from 1`;
      throw this.reader.lineError(problem, this.highestLine);
    }
  }
}
