import type { Value } from '../../../polar/src/index.js';
import { sortOf, textOf, type Kind, type Sort } from '../database/stored.js';
import type { Operand, Source } from '../query/query.js';

/** An argument of a fact that is read from a column, by the column's name in SQL. */
interface StoredIn extends Sort {
  readonly is: 'stored';
  readonly column: string;
}

/** Rows that are facts. */
export interface Relation {
  readonly source: Source;
  readonly args: readonly (StoredIn | Extract<Operand, { is: 'constant' }>)[];
}

/** What is known of one argument of the facts that are wanted. */
export interface Wanted {
  readonly types: readonly string[];
  /** The text of its value, if there is only one. */
  readonly text?: string | undefined;
}

/** Where each fact is. */
export interface Catalog {
  relationsFor(name: string, wanted: readonly Wanted[]): readonly Relation[];
  /** How the ids of a type are mostly held. */
  kindOf(type: string): Kind | undefined;
}

/** That of a whole fact source. */
export interface SourceCatalog extends Catalog {
  covers(name: string): boolean;
}

export function constantOf(value: Value, catalog: Pick<Catalog, 'kindOf'>): Extract<Operand, { is: 'constant' }> {
  const sort = sortOf(value, typeof value === 'object' ? catalog.kindOf(value.type) : undefined);
  return { is: 'constant', text: textOf(value), ...sort };
}

export function mayHold({ args }: Relation, wanted: readonly Wanted[]): boolean {
  const fits = (arg: Relation['args'][number], { types, text }: Wanted): boolean =>
    types.includes(arg.type) && (arg.is === 'stored' || text === undefined || arg.text === text);
  return args.length === wanted.length && args.every((arg, i) => fits(arg, wanted[i]!));
}
