import { groupBy } from '../collections.js';
import type { PolicyView } from '../facts/delegate.js';
import type { EntryPoints } from './entry-points.js';
import { withUnions } from './plan/unions.js';
import { namedActions } from './policy/actions.js';
import type { CloudPolicy } from './policy/cloud-policy.js';
import { polarityOf } from './policy/polarity.js';

export function viewOf(policy: CloudPolicy, entries: EntryPoints): PolicyView {
  const { constants, shapes, types, uses } = policy;
  const defined = new Set(uses.filter(({ kind }) => kind === 'head').map(({ name }) => name));
  const called = new Set(uses.map(({ name }) => name));
  return {
    constants,
    factNames: [...called].filter((name) => !defined.has(name) && name !== 'has_permission'),
    untypedDenials: () => untypedDenialsOf(policy),
    requireShape: (name, args) => shapes.require(name, args),
    typesOf: (name, candidates) => shapes.combinations(name, candidates),
    allow: (actorType, action, resourceType) =>
      withUnions(entries.allow(types.numberOf(actorType), action, types.numberOf(resourceType))),
    namedActions: (type) => namedActions(policy, types.numberOf(type)),
  };
}

function untypedDenialsOf(policy: CloudPolicy): ReturnType<PolicyView['untypedDenials']> {
  const { denying } = polarityOf(policy);
  const places = [...policy.shapes]
    .filter(([name]) => denying.has(name))
    .flatMap(([name, shape]) =>
      shape.flatMap(({ types }, column) => (types === policy.types.any ? { name, arity: shape.length, column } : [])),
    );
  return groupBy(places, (place) => JSON.stringify(place)).map(([first]) => first);
}
