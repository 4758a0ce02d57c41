import type { Class } from '../../facts/value-reader.js';
import type { Formula } from '../../library/filter/formula.js';
import type { Refuse } from '../../library/filter/refusal.js';
import type { Row } from '../../library/filter/unknowns.js';
import type { RecordType } from '../../library/values/schema.js';

/** Turns filters into queries of your own kind, and runs them. */
export interface Adapter<Query, Resource> {
  buildQuery: (filter: Filter) => Query;
  executeQuery: (query: Query) => Promise<Resource[]>;
}

/** The records of `model` that, joined with `relations`, satisfy every condition of at least one group. */
export interface Filter {
  model: string;
  relations: FilterRelation[];
  conditions: FilterCondition[][];
  /** The registered classes, each under its name and under itself. */
  types: Map<string | Class, RecordType>;
}

export interface FilterRelation {
  fromTypeName: string;
  fromFieldName: string;
  toTypeName: string;
}

/** A comparison of two fields, or of a field and a value. */
export interface FilterCondition {
  lhs: Datum;
  cmp: 'Eq' | 'Neq' | 'Lt' | 'Leq' | 'Gt' | 'Geq';
  rhs: Datum;
}

/** One side of a condition. */
export type Datum = Projection | Immediate;

/** A value that is already known. */
export interface Immediate {
  value: unknown;
}

/** A field of the model or of a joined type. Without `fieldName` it is the record itself, to be compared by its key. */
export interface Projection {
  typeName: string;
  fieldName?: string;
}

/** Whether a side of a condition is a field, and not a value. */
export function isProjection(datum: unknown): datum is Projection {
  return (datum as Partial<Projection> | null | undefined)?.typeName !== undefined;
}

/** The records of a row's class that satisfy a formula. */
export interface Selection {
  readonly row: Row;
  readonly where: Formula;
  readonly types: Filter['types'];
  readonly refuse: Refuse;
}

/** What `sqlAdapter` gives. It takes a whole formula, where a `Filter` could hold only some. */
export interface FormulaAdapter<Query> {
  readonly buildQuery?: undefined;
  /** @internal */
  buildFormulaQuery(selection: Selection): Query;
  executeQuery(query: Query): Promise<unknown[]>;
}
