import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { summarizeCloud } from '../cloud/index.js';
import { color } from './color.js';
import { explain, Incomplete, UsageError } from './errors.js';
import {
  type ColorFlags,
  colorOptions,
  isRepeatable,
  type ProjectFlags,
  projectOptions,
  type ReadFlags,
  readOptions,
} from './flags.js';
import { formatInfo } from './info.js';
import { Inputs } from './inputs.js';
import { openFile } from './open.js';
import { OUTPUTS } from './outputs.js';
import { project } from './project.js';
import { type Host, printable, Terminal } from './terminal.js';

const FILE =
  'LAS, LAZ, PLY, PCD, E57, PTX, OBJ, STL, glTF, GLB, NPY, COLMAP points, a text table or a .bin sweep; may be gzipped';

const EXAMPLES = `
Examples:
  clipspace info scan.laz --json
  clipspace project scan.laz -o scan.png
  clipspace project tiles/*.laz --parallel --pixel-size 0.5 -o plan.png
  clipspace project scan.bin --camera calib.txt --image photo.png -o overlay.png
  clipspace project scan.bin --camera calib.txt -o scan.depth.png -o scan.csv
  clipspace project scan.ply --camera sparse/0 --image 17.jpg -o colored.ply
  clipspace color scan.laz --camera sparse/0 --images photos -o colored.las
  clipspace project mesh.obj --eye -2,1,3 --target 0,0,0 --fov 45 -o mesh.svg
  clipspace project scan.laz --camera view.camera.json -o - | head`;

function warnIfRepeated(command: Command, option: Option, terminal: Terminal): void {
  const values: (string | undefined)[] = [];
  command.on(`option:${option.name()}`, (value?: string) => values.push(value));
  command.hook('preAction', () => {
    if (values.length < 2) return;
    const choice = option.required ? `; using ${values.at(-1)}, and not ${values.slice(0, -1).join(' or ')}` : '';
    terminal.warn(`${option.long} is given more than once${new Set(values).size > 1 ? choice : ''}`);
  });
}

function programOf(host: Host, terminal: Terminal, inputs: Inputs): Command {
  const program = new Command('clipspace')
    .description('Projects point clouds and meshes through a camera, into tables, depth maps and pictures.')
    .version(createRequire(import.meta.url)('../../package.json').version)
    .addHelpText('afterAll', EXAMPLES)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => host.stdout.write(text),
      writeErr: (text) => host.stderr.write(text),
      outputError: (text) => terminal.say(`clipspace: ${text.trim().replace('\n(', ' (')}`),
    })
    .hook('preAction', (_, command) => {
      terminal.chatty &&= !command.opts<ReadFlags>().quiet;
    });
  const command = (name: string, description: string, options: Option[]): Command => {
    const made = program
      .command(name)
      .description(description)
      .argument('<files...>', `${FILE}; - is standard input. Several are one cloud`);
    for (const option of options) made.addOption(option);
    for (const option of options) if (!isRepeatable(option)) warnIfRepeated(made, option, terminal);
    return made;
  };

  const json = new Option('--json', 'print { count, triangles, min, max, attributes }');
  command('info', "print a file's counts, bounds and attributes", [json, ...readOptions()]).action(
    async (paths: string[], flags: ReadFlags & { json?: boolean }) => {
      const file = await inputs.openAll(paths);
      const info = await summarizeCloud(await openFile(file, { ...flags, keepWithheld: true }, terminal));
      await terminal.print(`${flags.json ? printable(JSON.stringify(info)) : formatInfo(info)}\n`);
    },
  );

  const endings = OUTPUTS.map(({ ending, holds }) => `  ${ending.padEnd(14)}${holds}`);
  command('project', 'write what a camera sees of a file', projectOptions())
    .addHelpText('after', `\nOutputs:\n${endings.join('\n')}\n  ${'-'.padEnd(14)}CSV, to standard output`)
    .action((paths: string[], flags: ProjectFlags) => project(paths, flags, inputs, terminal));
  command('color', 'colour a scan from its photos', colorOptions()).action((paths: string[], flags: ColorFlags) =>
    color(paths, flags, inputs, terminal),
  );
  return program;
}

/** Runs the command, and gives its exit code: 1 if the work failed, 2 if the command line is wrong, 3 if it is incomplete. */
export async function main(args: string[], host: Host): Promise<number> {
  const terminal = new Terminal(host);
  const inputs = new Inputs(host);
  try {
    await programOf(host, terminal, inputs).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    // Commander has printed its own message, or the help.
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    // The reader, such as `head`, has all that it wants.
    if ((error as NodeJS.ErrnoException).code === 'EPIPE') return 0;
    terminal.say(`clipspace: error: ${explain(error)}`);
    return error instanceof UsageError ? 2 : error instanceof Incomplete ? 3 : 1;
  } finally {
    inputs.close();
  }
}
