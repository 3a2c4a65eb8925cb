// What is read of three.js's classes, by shape. Flags such as `isMesh` hold across copies and versions of the library.

export interface ThreeMatrix {
  elements: ArrayLike<number>;
}

export interface ThreePlane {
  normal: { x: number; y: number; z: number };
  constant: number;
}

export interface Clipping {
  clippingPlanes?: readonly ThreePlane[] | null;
  clipIntersection?: boolean;
}

/** An `Object3D`. */
export interface ThreeObject {
  parent: ThreeObject | null;
  matrixWorld: ThreeMatrix;
  matrixAutoUpdate: boolean;
  matrixWorldAutoUpdate: boolean;
  matrixWorldNeedsUpdate: boolean;
  updateWorldMatrix(updateParents: boolean, updateChildren: boolean): void;
}

/** A `Camera`. */
export interface ThreeCamera extends ThreeObject {
  projectionMatrix: ThreeMatrix;
  matrixWorldInverse: ThreeMatrix;
  coordinateSystem?: number;
  reversedDepth?: boolean;
  near?: number;
  far?: number;
}

export interface Attribute {
  array: ArrayLike<number> & ArrayBufferView;
  count: number;
  itemSize: number;
  normalized: boolean;
  /** These two are an interleaved attribute's. */
  data?: { stride: number };
  offset?: number;
  meshPerAttribute?: number;
  getX(vertex: number): number;
  getY(vertex: number): number;
  getZ(vertex: number): number;
}

export interface Material extends Clipping {
  side: number;
  visible: boolean;
  displacementMap?: unknown;
  displacementScale?: number;
  displacementBias?: number;
  positionNode?: unknown;
  vertexNode?: unknown;
  geometryNode?: unknown;
}

/** `Points`, a `Line` or a `Mesh`, or one of their subclasses. */
export interface Drawable extends ThreeObject {
  geometry: {
    attributes: { position?: Attribute };
    index: Attribute | null;
    drawRange: { start: number; count: number };
    groups: { start: number; count: number; materialIndex?: number }[];
    morphAttributes: { position?: unknown[] };
    indirect?: unknown;
  };
  material: Material | Material[];
  morphTargetInfluences?: number[];
  morphTexture?: unknown;
  count?: number;
  instanceMatrix?: Attribute;
}

/** Whether a value has three.js's flag for a class, such as `isMesh`. */
export function is(value: unknown, name: string): boolean {
  return (value as Record<string, unknown> | null | undefined)?.[`is${name}`] === true;
}
