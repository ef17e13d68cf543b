// What the built packages export, read from the declarations that they ship.
import { join } from 'node:path';
import ts from 'typescript';
import { manifestOf, packageNames, root } from '../scripts/workspace.js';

/**
 * @typedef {object} Declared
 * @property {string} name
 * @property {string} home The package that declares it.
 * @property {'function' | 'value' | 'type'} kind
 * @property {string} comment Its doc comment's text.
 * @property {string} signature With no comments.
 * @property {string} annotated With its members' comments.
 */

/**
 * @typedef {object} EntryPoint
 * @property {string} folder The package's name without its scope.
 * @property {string} specifier As it is imported.
 * @property {Declared[]} exported
 * @property {Declared[]} mentioned The package's types that those name, and that it does not export from here.
 */

/** @param {EntryPoint} entry */
export const isInternal = ({ specifier }) => specifier.endsWith('/internal');

/** @param {ts.Node} node */
const homeOf = (node) => /\/packages\/([\w-]+)\/types\//.exec(node.getSourceFile().fileName)?.[1];

/** @param {ts.Node} member @param {boolean} canConstruct */
function isHidden(member, canConstruct) {
  if (ts.isConstructorDeclaration(member)) return !canConstruct;
  if (!ts.isClassElement(member)) return false;
  const flags = ts.getCombinedModifierFlags(member);
  return (
    !!(flags & ts.ModifierFlags.NonPublicAccessibilityModifier) ||
    (!!member.name && ts.isPrivateIdentifier(member.name))
  );
}

/** The statement that declares it, without the members that users cannot reach. @param {ts.Node} node @param {boolean} canConstruct */
function visiblePart(node, canConstruct) {
  if (ts.isVariableDeclaration(node)) return node.parent.parent;
  if (!ts.isClassDeclaration(node)) return node;
  const members = node.members.filter((member) => !isHidden(member, canConstruct));
  return ts.factory.updateClassDeclaration(
    node,
    node.modifiers,
    node.name,
    node.typeParameters,
    node.heritageClauses,
    members,
  );
}

/** @param {ts.Symbol} symbol @param {ts.TypeChecker} checker @param {boolean} canConstruct @returns {Declared} */
function describe(symbol, checker, canConstruct) {
  const declarations = symbol.declarations ?? [];
  const print = (/** @type {boolean} */ removeComments) =>
    declarations
      .map((node) =>
        ts
          .createPrinter({ removeComments })
          .printNode(ts.EmitHint.Unspecified, visiblePart(node, canConstruct), node.getSourceFile())
          .replace(/^\/\*\*[^]*?\*\/\s*/, '')
          .replace(/^(export )?(declare )?/, '')
          .replace(/import\("[^"]*"\)\./g, '')
          .replace(/^ +/gm, (indent) => ' '.repeat(indent.length >> 1) + (indent.length % 2 ? ' ' : '')),
      )
      .join('\n');
  const examples = symbol.getJsDocTags(checker).map(({ name, text }) => {
    const words = ts.displayPartsToString(text);
    return name === 'example' ? `For example: \`${words}\`` : words.replace(/^(\w+) /, '`$1`: ');
  });
  const isFunction =
    symbol.flags & ts.SymbolFlags.Function || checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0;
  return {
    name: symbol.name,
    home: String(homeOf(/** @type {ts.Node} */ (declarations[0]))),
    kind: isFunction ? 'function' : symbol.flags & ts.SymbolFlags.Type ? 'type' : 'value',
    comment: [ts.displayPartsToString(symbol.getDocumentationComment(checker)), ...examples].join('\n\n'),
    signature: print(true),
    annotated: print(false),
  };
}

/** @param {ts.Symbol} symbol @param {ts.TypeChecker} checker */
const resolved = (symbol, checker) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

/** The package's own declarations that `symbols` name, directly or not. @param {ts.Symbol[]} symbols @param {string} folder @param {ts.TypeChecker} checker */
function mentionedBy(symbols, folder, checker) {
  const seen = new Set(symbols);
  /** @param {ts.Node} node */
  const visit = (node) => {
    if (isHidden(node, false)) return;
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const symbol = named && resolved(named, checker);
    const [declaration] = (symbol && symbol.declarations) || [];
    const isTopLevel = declaration && (ts.isSourceFile(declaration.parent) || ts.isVariableDeclaration(declaration));
    if (symbol && isTopLevel && homeOf(declaration) === folder) seen.add(symbol);
    node.forEachChild(visit);
  };
  for (const symbol of seen) for (const node of symbol.declarations ?? []) if (homeOf(node) === folder) visit(node);
  return [...seen].slice(symbols.length);
}

/** Every entry point of every package. @returns {EntryPoint[]} */
export function readSurface() {
  const entries = packageNames().flatMap((folder) =>
    Object.entries(manifestOf(`packages/${folder}`).exports ?? {}).map(([subpath, { types }]) => ({
      folder,
      specifier: `@q/${folder}${subpath.slice(1)}`,
      file: join(root, 'packages', folder, types),
    })),
  );
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] },
  );
  const checker = program.getTypeChecker();
  /** @param {Declared} a @param {Declared} b */
  const byName = (a, b) => a.name.localeCompare(b.name, 'en');
  const surface = entries.map(({ folder, specifier, file }) => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is missing. Run npm run setup.`);
    const aliases = checker.getExportsOfModule(module);
    const symbols = aliases.map((alias) => resolved(alias, checker));
    const isValue = (/** @type {number} */ i) =>
      !aliases[i]?.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
    return {
      folder,
      specifier,
      exported: symbols.map((symbol, i) => describe(symbol, checker, isValue(i))).sort(byName),
      mentioned: mentionedBy(symbols, folder, checker)
        .map((symbol) => describe(symbol, checker, false))
        .sort(byName),
    };
  });
  // What its own package keeps internal is at home in the package that makes it public.
  const open = surface.filter((entry) => !isInternal(entry));
  for (const { folder, exported } of open) {
    for (const one of exported) {
      const atHome = open.some(
        (entry) => entry.folder === one.home && entry.exported.some(({ name }) => name === one.name),
      );
      if (!atHome) one.home = folder;
    }
  }
  return surface;
}
