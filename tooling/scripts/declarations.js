// Writes every package's types/ folder. One compiler for all of them is many times quicker than one for each.
import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { manifestOf, packageNames, root } from './workspace.js';

const configFolder = join(root, 'tooling/config');
const libraries = packageNames().filter((name) => manifestOf(`packages/${name}`).exports);
const { options, fileNames } = ts.parseJsonConfigFileContent(
  {
    extends: './tsconfig.json',
    // `npm run typecheck` does the checking.
    compilerOptions: {
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      stripInternal: true,
    },
    include: libraries.map((name) => `../../packages/${name}/src`),
  },
  ts.sys,
  configFolder,
);

for (const name of libraries) rmSync(join(root, 'packages', name, 'types'), { recursive: true, force: true });
const { diagnostics } = ts.createProgram(fileNames, options).emit(undefined, (file, text) => {
  ts.sys.writeFile(join(root, relative(root, file).replace(/([\\/])src([\\/])/, '$1types$2')), text);
});
for (const { file, messageText } of diagnostics) {
  console.error(`${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`);
  process.exitCode = 1;
}
