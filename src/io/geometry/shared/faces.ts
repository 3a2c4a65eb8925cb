import { grouped } from '../../../core/errors.js';
import type { Fail } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { IndexList } from '../../bytes/lists.js';
import type { FaceChunk } from '../chunk.js';
import { TOO_FEW_CORNERS } from './warnings.js';

/** Takes lists of vertex indices, checks them, and hands them on in chunks. */
export interface FaceSink {
  /** Starts a list of `length` indices, each of which is then given to `add`. */
  begin(length: number): void;
  add(index: number): void;
  /** The faces since the last call, if any. */
  take(): FaceChunk | undefined;
}

export function isIndex(index: number, vertexCount: number): boolean {
  return index >>> 0 === index && index < vertexCount;
}

export function badIndex(index: number, vertexCount: number): string {
  return `a face uses vertex ${index}, but there are ${grouped(vertexCount)}, numbered from 0`;
}

export function tooManyCorners(length: number): string {
  return `a face has ${grouped(length)} corners; the limit is ${grouped(LIMITS.polygonCorners)}`;
}

/** Empties the lists into a chunk, if they hold any faces. */
export function faceChunk(cornerList: IndexList, sizeList: IndexList): FaceChunk | undefined {
  const corners = cornerList.take();
  const sizes = sizeList.take();
  if (corners.length === 0) return undefined;
  return corners.length === 3 * sizes.length ? { kind: 'faces', corners } : { kind: 'faces', corners, sizes };
}

export class Polygons implements FaceSink {
  private readonly vertexCount: number;
  private readonly fail: Fail;
  private readonly corners = new IndexList();
  private readonly sizes = new IndexList();
  private hasArea = false;
  /** Called for the first face that is too small. */
  private warn: ((problem: string) => void) | undefined;

  constructor(vertexCount: number, fail: Fail, warn: (problem: string) => void) {
    this.warn = warn;
    this.vertexCount = vertexCount;
    this.fail = fail;
  }

  begin(length: number): void {
    if (length > LIMITS.polygonCorners) throw this.fail(tooManyCorners(length), 'limit-exceeded');
    this.hasArea = length >= 3;
    if (this.hasArea) {
      this.sizes.push(length);
    } else {
      this.warn?.(TOO_FEW_CORNERS);
      this.warn = undefined;
    }
  }

  add(index: number): void {
    if (!isIndex(index, this.vertexCount)) throw this.fail(badIndex(index, this.vertexCount));
    if (this.hasArea) this.corners.push(index);
  }

  take(): FaceChunk | undefined {
    return faceChunk(this.corners, this.sizes);
  }
}

const RESTART = -1;
const UNSIGNED_RESTART = 0xffffffff;

export class Strips implements FaceSink {
  private readonly vertexCount: number;
  private readonly fail: Fail;
  private readonly corners = new IndexList();
  private seen = 0;
  private older = 0;
  private newer = 0;

  constructor(vertexCount: number, fail: Fail) {
    this.vertexCount = vertexCount;
    this.fail = fail;
  }

  begin(): void {
    this.seen = 0;
  }

  add(index: number): void {
    if (index === RESTART || index === UNSIGNED_RESTART) {
      this.seen = 0;
      return;
    }
    if (!isIndex(index, this.vertexCount)) throw this.fail(badIndex(index, this.vertexCount));
    const { older, newer, corners } = this;
    // A repeated index only joins two strips or turns one; every second triangle is stored the other way round.
    if (this.seen >= 2 && index !== older && index !== newer && older !== newer) {
      const odd = this.seen % 2 === 1;
      corners.push(odd ? newer : older);
      corners.push(odd ? older : newer);
      corners.push(index);
    }
    this.older = newer;
    this.newer = index;
    this.seen++;
  }

  take(): FaceChunk | undefined {
    return this.corners.length > 0 ? { kind: 'faces', corners: this.corners.take() } : undefined;
  }
}
