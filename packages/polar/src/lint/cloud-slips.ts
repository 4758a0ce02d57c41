import { namesOf, type Member } from '../blocks/declarations.js';
import type { CloudPolicy } from '../cloud/policy/cloud-policy.js';
import type { Use } from '../cloud/policy/uses.js';
import { groupBy } from '../collections.js';
import { diagnose, quote, type Diagnostic } from '../errors/diagnostic.js';
import { didYouMean } from '../errors/near-miss.js';
import { slipOf } from '../errors/slip.js';
import { callsIn } from '../syntax/variables.js';
import { namesStoredBy } from './worlds.js';

const KINDS: ReadonlyMap<string, Member['kind']> = new Map([
  ['has_role', 'role'],
  ['has_permission', 'permission'],
  ['has_relation', 'relation'],
]);

/** Loading warns of a doubtful name that is used once. This finds the one that was then copied. */
export function findRepeatedSlips({ uses, program }: CloudPolicy): Diagnostic[] {
  const defined = uses.filter(({ kind }) => kind === 'head').map(({ name }) => name);
  const sure = new Set(['allow', ...KINDS.keys(), ...defined, ...namesStoredBy(program)]);
  const doubtful = groupBy(uses, ({ name }) => name).filter((alike) => alike.length > 1 && !sure.has(alike[0].name));
  return doubtful.flatMap((alike) => {
    const meant = slipOf(alike[0].name, sure);
    if (meant === undefined) return [];
    const hint = `did you mean \`${meant}\`? If not, \`declare\` it`;
    return alike.map(({ name, span }) => diagnose('near_miss', `${quote(name)} has no rule`, span, hint));
  });
}

/** Shorthand may only use declared names. In longhand a wrong one loads, and under `not` it grants. */
export function findUndeclaredMembers(policy: CloudPolicy): Diagnostic[] {
  const declaredFacts = policy.program.signatures.map(({ name }) => name.text);
  return policy.uses.flatMap((use) => {
    const kind = KINDS.get(use.name);
    const symbol = use.args[1]?.constant;
    if (!kind || symbol === undefined || use.args.length > 3 || declaredFacts.includes(use.name)) return [];
    const name = policy.constants.valueOf(symbol);
    const declared = membersAt(use, policy).flatMap((members) => namesOf(members, kind));
    if (typeof name !== 'string' || declared.length === 0 || declared.includes(name)) return [];

    const heads = policy.uses.filter((each) => each.kind === 'head' && each.name === use.name);
    const isGiven = heads.some(({ args }) => args[1]?.values?.has(symbol) ?? true);
    const hasNoSource = use.kind === 'call' && kind !== 'relation' && !isGiven;
    if (!hasNoSource && slipOf(name, declared) === undefined) return [];
    const hint = didYouMean(name, declared) ?? `add it to \`${kind}s\``;
    return diagnose('undeclared_name', `${quote(name)} is not a declared ${kind} here`, use.span, hint);
  });
}

function membersAt({ name, args }: Use, { declarations, types }: CloudPolicy): ReadonlyMap<string, Member>[] {
  if (args.length === 2) return [declarations.global];
  const owner = args[name === 'has_relation' ? 0 : 2]!;
  return types.namesIn(owner.types).flatMap((type) => declarations.types.get(type)?.members ?? []);
}

/** Writing any `allow` rule removes the one that is supplied. */
export function findUnusedBlocks(policy: CloudPolicy): Diagnostic[] {
  const { rules, blocks } = policy.program;
  const allow = rules.find(({ name }) => name.text === 'allow');
  const isAsked = policy
    .rulesReachedFrom('allow', 3)
    .some((rule) => callsIn(rule).some(({ name }) => name.text === 'has_permission'));
  if (!allow || isAsked || !blocks.some((block) => block.kind !== 'global' && block.permissions.length > 0)) return [];
  const problem = 'this rule replaces the default `allow`, and none leads to `has_permission`, so no permission counts';
  const hint = 'add `allow(actor, action, resource) if has_permission(actor, action, resource);`';
  return [diagnose('unused_blocks', problem, allow.name.span, hint)];
}
