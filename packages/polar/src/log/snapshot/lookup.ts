import { showValue } from '../../cloud/show-value.js';
import { groupBy } from '../../collections.js';
import { typeOf, Wildcard, type Value } from '../../facts/fact.js';

/** A question put to the facts. */
export interface Lookup {
  readonly name: string;
  readonly args: readonly (Value | Wildcard)[];
}

/** As a policy would write it, and so equal for equal lookups. */
export function showLookup({ name, args }: Lookup): string {
  return `${name}(${args.map(showValue).join(', ')})`;
}

/** The same ground in fewer lookups: those that differ only in the types of their first open argument become one. */
export function united(lookups: Iterable<Lookup>): Lookup[] {
  const openColumnOf = ({ args }: Lookup): number => args.findIndex((arg) => arg instanceof Wildcard);
  const withTypes = (lookup: Lookup, types: string[]): Lookup =>
    openColumnOf(lookup) < 0
      ? lookup
      : { ...lookup, args: lookup.args.with(openColumnOf(lookup), new Wildcard(types)) };
  return groupBy(lookups, (lookup) => showLookup(withTypes(lookup, []))).map((alike) => {
    const types = alike.flatMap((each) => (each.args[openColumnOf(each)] as Wildcard | undefined)?.types ?? []);
    return withTypes(alike[0], [...new Set(types)]);
  });
}

/** Whether whatever fits `wanted` also fits one of `made`. */
export function isCovered(wanted: Lookup, made: readonly Lookup[]): boolean {
  const { name, args } = wanted;
  const alike = made.filter((each) => each.name === name && each.args.length === args.length);
  if (alike.some((each) => each.args.every((arg, i) => covers(arg, args[i]!)))) return true;
  // Several lookups may have done it between them, a type each.
  const column = args.findIndex((arg) => arg instanceof Wildcard && arg.types.length !== 1);
  if (column < 0) return false;
  const { types } = args[column] as Wildcard;
  return types.every((type) => isCovered({ name, args: args.with(column, new Wildcard([type])) }, alike));
}

function covers(made: Value | Wildcard, wanted: Value | Wildcard): boolean {
  if (made instanceof Wildcard) {
    return (wanted instanceof Wildcard ? wanted.types : [typeOf(wanted)]).every((type) => made.types.includes(type));
  }
  if (wanted instanceof Wildcard) return false;
  if (typeof made !== 'object' || typeof wanted !== 'object') return made === wanted;
  return made.type === wanted.type && made.id === wanted.id;
}
