// What a snapshot reads beyond the check's own lookups, because a changed policy is likely to ask for it.
import type { CloudPolicy } from '../../cloud/policy/cloud-policy.js';
import { typeOf, Wildcard, type Value } from '../../facts/fact.js';
import { includes, PRIMITIVES, UNKNOWN } from '../../facts/type-table.js';
import type { Lookup } from './lookup.js';

const isEntity = (arg: Value | Wildcard | undefined): boolean => typeof arg === 'object' && !(arg instanceof Wildcard);

/** The same entities, with any role in place of one role, and any relation in place of one relation. */
export function widened({ name, args }: Lookup, { types }: CloudPolicy): Lookup {
  if (!args.some(isEntity)) return { name, args };
  const wider = args.map((arg) => (typeof arg === 'object' ? arg : new Wildcard([typeOf(arg)])));
  if (name !== 'has_relation' || args.length !== 3 || !isEntity(args[0])) return { name, args: wider };
  return { name, args: wider.with(2, types.wildcardFor(types.any)) };
}

/**
 * For each kind of fact that the policy can use, if only by `declare`: those about these values and no other entity.
 * Each stands in a lookup once. Untyped places would otherwise bring every `has_role(actor, actor, actor)`.
 */
export function lookupsAbout(subjects: readonly Value[], { shapes, types }: CloudPolicy): Lookup[] {
  const entities = subjects.filter((subject) => types.of(subject) > UNKNOWN);
  return [...shapes].flatMap(([name, shape]) => {
    const choices = shape.map((domain, column): (Value | Wildcard)[] => {
      const primitives = PRIMITIVES.filter((_, type) => includes(domain.types, type));
      const fitting = entities.filter((entity) => includes(domain.types, types.of(entity)));
      if (name === 'has_relation' && column === 2) return [types.wildcardFor(types.any)];
      return fitting.length > 0 || primitives.length === 0 ? fitting : [new Wildcard(primitives)];
    });
    return choices
      .reduce<(Value | Wildcard)[][]>(
        (starts, each) =>
          starts.flatMap((start) => each.filter((arg) => !start.includes(arg)).map((arg) => [...start, arg])),
        [[]],
      )
      .filter((args) => args.some(isEntity))
      .map((args) => ({ name, args }));
  });
}
