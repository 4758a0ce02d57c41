import { describe, expect, it } from 'vitest';
import { PortcullisError } from 'nest-portcullis/polar';
import { MANUAL, read } from './pages.js';

const { name, exports } = JSON.parse(read('package.json'));
const ENTRY_POINTS = Object.entries<{ default?: string }>(exports).filter(([, target]) => target.default);
const REPORT = read('api/nest-portcullis.api.md');

describe('the API report', () => {
  it('covers every entry point', () => {
    const covered = [...read('api/entry-points.d.ts').matchAll(/from '\.(.+)'/g)].map(([, path]) => path);
    expect(covered.sort()).toEqual(ENTRY_POINTS.map(([, target]) => target.default).sort());
  });

  it('has no `any`', () => {
    expect(REPORT.split('\n').filter((line) => /\bany\b(?!:)/.test(line))).toEqual([]);
  });
});

describe('errors', () => {
  it('share one base class', async () => {
    const modules = await Promise.all(ENTRY_POINTS.map(([subpath]) => import(name + subpath.slice(1))));
    const classes = modules.flatMap(Object.values).filter((value) => value?.prototype instanceof Error);
    const outsiders = classes.filter(({ prototype }) => !(prototype instanceof PortcullisError));
    expect(new Set(outsiders)).toEqual(new Set([PortcullisError]));
  });

  it('have each of their codes in the manual', () => {
    const manual = MANUAL.map(read).join('\n');
    const codes = [...read('packages/polar/src/errors/error-codes.ts').matchAll(/'(\w+)'/g)].map(([, code]) => code);
    expect(codes).toContain('access_denied');
    expect(codes.filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
  });
});
