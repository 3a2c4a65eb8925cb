import type { Framing } from '../../src/cloud/index.js';
import { Cloud } from './cloud.js';
import { addBalloons, addForest, addRailway, addVillage } from './landmarks.js';
import { addLand, addSides, Terrain } from './terrain.js';

/** Close enough that the frustum cuts part of the scene away. */
export const sceneFraming: Framing = { up: 'z', azimuth: -10, elevation: 15, zoom: 1.4, hold: 0.1 };

/**
 * A square kilometre of alpine valley in survey coordinates, with z up: the same points on every call, a few
 * million at a `density` of 1. Runs in Node and in browsers.
 */
export function generateScene(density = 1): { positions: Float64Array; attributes: { color: Uint8Array } } {
  const cloud = new Cloud(density);
  const terrain = new Terrain();
  for (const add of [addLand, addSides, addForest, addRailway, addVillage, addBalloons]) add(cloud, terrain);
  const length = 3 * cloud.count;
  return { positions: cloud.positions.slice(0, length), attributes: { color: cloud.colors.slice(0, length) } };
}
