import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import ts from 'typescript';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { CHECKOUT, ENTRY_POINTS, manifest } from './support/checkout.js';
import { codeSpans, documentedPeers, readPage, section, tableRows } from './support/manual.js';
import { Project } from './support/project.js';

const project = new Project('tarball');
let files: Record<string, string>;

beforeAll(async () => {
  files = await project.unpackTarball();
});

const pathsWhere = (isFound: (path: string, text: string) => boolean) =>
  Object.keys(files).filter((path) => isFound(path, files[path]!));

const importsOf = (path: string) => ts.preProcessFile(files[path]!).importedFiles.map(({ fileName }) => fileName);

function packagesImportedBy(extension: string): string[] {
  const names = pathsWhere((path) => path.endsWith(extension))
    .flatMap(importsOf)
    .filter((name) => !name.startsWith('.') && !isBuiltin(name))
    .map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)![0]);
  return [...new Set(names)].sort();
}

describe('the tarball', () => {
  it('holds the built packages, and no sample, source or test', () => {
    const others = pathsWhere((path) => !/^dist\/packages\/\w+\/src\/.+\.(js|d\.ts|html|css|svg)$/.test(path));
    expect(others.sort()).toEqual(['LICENSE', 'README.md', 'package.json']);
    expect(pathsWhere((path) => /\.(test|spec)\./.test(path))).toEqual([]);
  });

  it('holds no module that neither an entry point, the command nor its page loads', () => {
    const exported = Object.values<{ default?: string }>(manifest.exports).flatMap((target) => target.default ?? []);
    const starts = [...exported, manifest.bin.portcullis, 'dist/packages/cli/src/ui/page/main.js'];
    const reached = new Set(starts.map(posix.normalize));
    // A module of types alone is reached only through declarations, so both of a module's files are followed.
    for (const path of reached) {
      for (const name of [...importsOf(path), ...importsOf(path.replace(/\.js$/, '.d.ts'))]) {
        if (name.startsWith('.')) reached.add(posix.join(posix.dirname(path), name));
      }
    }
    const hasCode = (text: string) => !/^(\/\/.*\n)*export \{\};\n$/.test(text);
    expect(pathsWhere((path, text) => path.endsWith('.js') && hasCode(text) && !reached.has(path))).toEqual([]);
  });

  it('points at no source map, and at no folder of the machine that built it', () => {
    const traces = ['sourceMappingURL', inject('workspace'), `${CHECKOUT}/packages`, `${CHECKOUT}/node_modules`];
    expect(pathsWhere((_path, text) => traces.some((trace) => text.includes(trace)))).toEqual([]);
  });

  it('satisfies publint', async () => {
    const { messages, pkg } = await publint({ pkgDir: `${project.folder}/package`, pack: false, level: 'warning' });
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  });

  it('satisfies arethetypeswrong, under every resolution', async () => {
    // It holds that `require` cannot load ESM, which every Node.js that we support can: the Nest 11 app does.
    const report = project.run(
      `"${CHECKOUT}/node_modules/.bin/attw" "$TARBALL" --no-definitely-typed --ignore-rules cjs-resolves-to-esm`,
    );
    await expect(report).resolves.toContain('No problems found');
  });
});

describe('the dependencies', () => {
  const dependencies = Object.keys(manifest.dependencies).sort();
  const rowsUnder = (heading: string) => tableRows(section(readPage('install.md'), heading));

  it('are exactly what the code imports, beside its peers', () => {
    expect(packagesImportedBy('.js').filter((name) => !(name in manifest.peerDependencies))).toEqual(dependencies);
  });

  it('each have a reason in the manual', () => {
    const explained = rowsUnder('Dependencies').filter(([, reason]) => reason);
    expect(explained.flatMap(([name]) => codeSpans(name!))).toEqual(dependencies);
  });

  it('leave every peer optional, in the range that the manual gives', () => {
    const ranges = rowsUnder('Peers').map(([name, range]) => codeSpans(`${name} ${range}`));
    expect(Object.fromEntries(ranges)).toEqual(manifest.peerDependencies);
    expect(Object.fromEntries(ranges.map(([name]) => [name, { optional: true }]))).toEqual(
      manifest.peerDependenciesMeta,
    );
  });
});

it('lists every entry point in the manual', () => {
  expect(Object.keys(documentedPeers()).sort()).toEqual(ENTRY_POINTS.toSorted());
});
