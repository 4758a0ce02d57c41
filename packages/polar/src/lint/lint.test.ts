import { checkPolicy } from 'nest-portcullis/tools';
import { expect, it } from 'vitest';

const BLOCKS = 'actor User {} resource Doc { roles = ["owner"]; permissions = ["read"]; "read" if "owner"; }';
const warningsOf = async (options) => (await checkPolicy(options)).warnings;

it.each([
  ['has_permission(u: User, "skim", d: Doc) if has_permission(u, "read", d); allow(u: User, "ping", u);', true],
  ['may(u, a, d) if has_permission(u, a, d); allow(u: User, "ping", u);', true],
  ['may(u, a, d) if has_permission(u, a, d); allow(u, a, d) if may(u, a, d);', false],
])('goes by what `allow` leads to, in %s', async (rules, isUnused) => {
  const codes = (await warningsOf({ source: `${BLOCKS} ${rules}` })).map(({ code }) => code);
  expect(codes).toEqual(isUnused ? ['unused_blocks'] : []);
});

it.each([
  ['cloud', `${BLOCKS} odd(x: User, x: Doc);`, 'no arguments fit its head'],
  ['cloud', `${BLOCKS} odd(x: User, x: Doc) if known(x);`, 'no arguments fit its head'],
  ['library', 'allow(u, _, _) if not f(u) and f(u); f(1);', 'contradicts what comes before it'],
  ['library', 'allow(_, _, _) if f(2); f(1);', 'no rule for `f` can hold for these arguments'],
])('gives the true reason why a %s rule never holds, in %s', async (dialect, source, reason) => {
  expect(await warningsOf({ source, dialect })).toMatchObject([
    { code: 'never_holds', message: expect.stringContaining(reason) },
  ]);
});
