import type { ReadOptions } from 'clipspace/io';

const SCENE = /\.(gltf|glb)$/i;
const COMPANION = /\.(bin|png|jpe?g|webp|avif|ktx2)$/i;

/** Files that were dropped together, some of which may belong to a glTF among them. */
export class Neighbours {
  readonly #files: File[];
  readonly #used = new Set<File>();

  constructor(files: File[]) {
    this.#files = files;
  }

  /** Scenes come first, since reading them tells which of the rest are their buffers. */
  *models(warn: (message: string) => void): Iterable<File> {
    const scenes = this.#files.filter(({ name }) => SCENE.test(name));
    yield* scenes;
    for (const file of this.#files) {
      if (scenes.includes(file) || this.#used.has(file)) continue;
      if (scenes.length > 0 && COMPANION.test(file.name)) warn(`${file.name} is not used: it holds none of the meshes`);
      else yield file;
    }
  }

  /** For one scene. Dropped files have no folders, so a name must tell which is meant. */
  resolver(): ReadOptions['resolve'] {
    const paths = new Map<File, string>();
    return ({ path }) => {
      if (path === undefined) return undefined;
      const name = path.slice(path.lastIndexOf('/') + 1);
      const [file, other] = this.#files.filter((each) => each.name.normalize() === name.normalize());
      if (!file) throw new Error(`open ${name} together with this file`);
      if (other || (paths.get(file) ?? path) !== path) throw new Error(`more than one file is called ${name}`);
      paths.set(file, path);
      this.#used.add(file);
      return file;
    };
  }
}
