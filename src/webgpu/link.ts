// Joins WGSL files. Their imports, in WESL's syntax, were resolved at build time; what is left is to follow them.

export interface WgslModule {
  /** Each top-level declaration by its name, without comments. */
  declarations: Readonly<Record<string, string>>;
  /** The files that it imports. */
  imports: readonly WgslModule[];
}

/** The declarations of these modules and of all that they import. */
export function declarationsOf(modules: readonly WgslModule[]): Record<string, string> {
  return Object.assign({}, ...modules.flatMap(({ imports, declarations }) => [declarationsOf(imports), declarations]));
}

/** The names in `scope` that `roots` use, directly or not, after the roots themselves. */
export function reachable(roots: readonly string[], scope: Readonly<Record<string, string>>): string[] {
  const found = new Set(roots);
  for (const name of found) {
    // Not a member, an attribute, or a name that is being given a type.
    for (const [used] of scope[name].matchAll(/(?:^|[^.@\w])\w+\b(?!:)/g)) {
      const word = used.replace(/^\W/, '');
      if (Object.hasOwn(scope, word)) found.add(word);
    }
  }
  return [...found];
}

export function declareConstants(values: Readonly<Record<string, string | boolean>>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, `const ${name} = ${value};`]));
}
