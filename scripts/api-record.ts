// The public API as text, made from the built package, so that a change to it shows in review.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { entryPoints, readManifest } from './manifest.js';
import { root } from './tools.js';

export const RECORD = join(root, 'test/package/api-record.txt');

const HEADER = 'The public API. `npm run api` writes this file, and `npm run test:package` compares it.';

const section = (title: string, parts: string[]): string => [`======== ${title}`, ...parts].join('\n\n');

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** A declaration without what no user can depend on: comments, private members, and how its own file exports it. */
function print(statement: ts.Node): string {
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/^ +(#private|private (?!constructor)).*\n/gm, '');
}

/** A section for each entry point, and one for the types that those reach but do not export. */
function declarations(folder: string): string[] {
  const entries = entryPoints(readManifest(folder));
  const program = ts.createProgram(
    entries.map(({ types }) => join(folder, types)),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const resolve = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const statementsOf = (symbol: ts.Symbol): ts.Node[] =>
    (resolve(symbol).declarations ?? []).flatMap(
      (node) => ts.findAncestor(node, ({ parent }) => parent !== undefined && ts.isSourceFile(parent)) ?? [],
    );

  const exported = new Set<ts.Node>();
  const sections = entries.map(({ specifier, types }) => {
    const file = program.getSourceFile(join(folder, types));
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${types} is missing, or is not a module`);
    const values = checker.getTypeOfSymbol(module).getProperties();
    const symbols = checker.getExportsOfModule(module).sort((a, b) => a.name.localeCompare(b.name, 'en'));
    const parts = symbols.map((symbol) => {
      const statements = statementsOf(symbol);
      if (statements.length === 0) throw new Error(`${specifier} exports ${symbol.name}, which has no declaration`);
      for (const statement of statements) exported.add(statement);
      const { name, flags } = resolve(symbol);
      const lines = statements.map(print);
      if (name !== symbol.name) lines.unshift(`// exported as ${symbol.name}`);
      if (flags & ts.SymbolFlags.Value && !values.includes(symbol)) lines.unshift('// exported only as a type');
      return lines.join('\n');
    });
    return section(specifier, parts);
  });

  const reached = new Set(exported);
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    for (const statement of symbol ? statementsOf(symbol) : []) reached.add(statement);
    node.forEachChild(visit);
  };
  // A set's iterator also yields what is added on the way.
  for (const statement of reached) visit(statement);
  const others = [...reached].filter((statement) => !exported.has(statement)).map(print);
  return [...sections, section('reached from those, but not exported', others.sort())];
}

/** The help of each command and subcommand, without its examples. */
function commands(folder: string): string[] {
  return Object.entries(readManifest(folder).bin).flatMap(([name, script]) => {
    const help = (...words: string[]): string =>
      execFileSync(process.execPath, [join(folder, script), ...words, '--help'], { encoding: 'utf8' })
        .split('\nExamples:')[0]
        .trim();
    const overview = help();
    const subcommands = overview.split('\nCommands:')[1].match(/(?<=^ {2})(?!help\b)[\w-]+/gm) ?? [];
    return [
      section(`${name} --help`, [overview]),
      ...subcommands.map((word) => section(`${name} ${word} --help`, [help(word)])),
    ];
  });
}

/** The record of the built or installed package in `folder`. */
export function recordApi(folder: string): string {
  return `${[HEADER, ...declarations(folder), ...commands(folder)].join('\n\n')}\n`;
}

export function main(): number {
  writeFileSync(RECORD, recordApi(root));
  console.log(`Wrote ${relative(root, RECORD)}.`);
  return 0;
}
