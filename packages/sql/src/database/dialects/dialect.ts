import type { IndexType } from '../check-column.js';
import type { DialectName } from '../connection.js';
import type { Sql } from '../sql.js';
import type { Kind } from '../stored.js';

/** A column that is looked up, in each of its forms. */
export interface Key {
  readonly kind: Kind;
  readonly column: Sql;
  readonly indexed: Sql;
  readonly value: Sql;
  readonly indexType: IndexType | undefined;
  /** The id column of the application's query, whose type and collation no check at boot has seen. */
  readonly isOuter: boolean;
}

/**
 * What differs between databases. A *column* compares as its table says, perhaps without regard to case; a *value*
 * compares exactly, and is of a type that any other value of its kind can be united with.
 */
export interface Dialect {
  readonly name: DialectName;
  /** The value of a parameter, which is bound as text. */
  parameter(text: Sql, kind: Kind): Sql;
  valueOf(column: Sql, kind: Kind): Sql;
  /** A column in a form that compares exactly with values, and can still use its index. */
  indexed(column: Sql, kind: Kind): Sql;
  /** A further, looser test that lets an index serve where `indexed` alone would not. */
  looseMatch?(key: Key, value: Sql): Sql | undefined;
  /** Where booleans are numbers, a test that takes all but 0 for true, and can use the column's index. */
  isTrue?(column: Sql): Sql;
  /** The text value for a value. */
  toText(value: Sql, kind: Kind): Sql;
  /** The value that a text value is the canonical form of, or else NULL. */
  fromText(text: Sql, kind: Kind): Sql;
  /** A text value as a result that drivers return as a string. */
  result(text: Sql): Sql;
  /** The same for the application's own text, which may hold NUL, and how to read what the driver then returns. */
  wholeResult(text: Sql): Sql;
  readWhole(result: string): string;
  /** Whether a column of text can hold NUL. */
  readonly holdsNul: boolean;
  /** A value in a form that `<` orders as the policy does. */
  ordered(value: Sql, kind: Kind): Sql;
  /** A NULL of that kind. */
  nothing(kind: Kind): Sql;
  /** A table with the columns `c0`, `c1`, … from a JSON array of arrays of text and booleans. */
  list(json: Sql, kinds: readonly Kind[]): Sql;
  /** Between tables that are written in the order in which they are best read. */
  readonly joiner: string;
  /** Added to a subquery that refers to a text column outside it. */
  readonly whenCorrelatedByText?: Sql;
  /** Whether a recursive query may mention itself only once. */
  readonly recursesOnce: boolean;
  /** A recursive query, as it is read by itself or by any other. */
  reading?(closure: Sql): Sql;
  /** A select with no rows, to put among the first ones of a recursive query. */
  widening?(kinds: readonly Kind[]): Sql;
  readonly beforeRecursion?: Sql;
  /** How deep the parser can go, counting 3 for a subquery and 1 for brackets. */
  readonly mostDepth: number;
  /** Of tables in one statement, counting a closure's again wherever it is used, since a database may copy it there. */
  readonly mostReads: number;
  /** The same in a recursive statement, counting each only where it is written. */
  readonly mostWrittenReads?: number;
  /** In place of FROM, in a select that reads nothing. */
  readonly noTable: Sql;
  /** `key in (union)`, exactly, for a union of selects of the column `value`. */
  isAmong(key: Key, union: Sql): Sql;
  /** The same, for a set that is expected to be small and to lead into the column's index. */
  isAmongFew?(key: Key, union: Sql): Sql;
  /** EXISTS, in a form that is run as it stands, for each row. */
  exists(select: Sql): Sql;
  /** A select as a table that is looked up for each row of a closure, where the planner would read it whole instead. */
  lookup?(select: Sql): Sql;
  /** Whether a closure that many rows look into is hashed only under IN, and under EXISTS is read again for each. */
  readonly hashesOnlySets: boolean;
  /** Selects `found`, which describes a column, and the parts of an `IndexType` if it needs one. */
  describe(column: Sql, from: Sql, expected: Kind | undefined): Sql;
  suits(found: string, kind: Kind): boolean;
  /** Ends an INSERT so that it skips the rows that are already there. */
  readonly onDuplicate: Sql;
}
