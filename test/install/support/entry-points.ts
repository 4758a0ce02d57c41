import { expect } from 'vitest';
import type { Project } from './project.js';

/** Checks that `import` and `require` both load an entry point, and give the very same exports. */
export async function expectToLoad(project: Project, entryPoint: string) {
  project.write(
    'load.cjs',
    `const required = require('${entryPoint}');
    import('${entryPoint}').then((imported) => {
      const names = Object.keys(imported);
      console.log(JSON.stringify({ names, shared: names.filter((name) => imported[name] === required[name]) }));
    });`,
  );
  const { names, shared } = JSON.parse(await project.run('node load.cjs'));
  expect(names).not.toEqual([]);
  expect(shared).toEqual(names);
}

/** Has the project's compiler read the declarations of these entry points. */
export function addImports(project: Project, entryPoints: string[]) {
  project.write('src/imports.ts', entryPoints.map((name, at) => `export * as entry${at} from '${name}';\n`).join(''));
}
