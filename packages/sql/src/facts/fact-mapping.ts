import type { Value } from '../../../polar/src/index.js';
import type { Statement } from '../database/connection.js';
import type { Column } from './column.js';

/** A Kysely select, by its shape. */
interface SelectOf<Row> {
  readonly expressionType: Row | undefined;
  compile(): { readonly sql: string; readonly parameters: readonly unknown[] };
}

/** A table or query, each row of which is one fact. It is plain data, and runs nothing. */
export interface MappedRows {
  readonly source: string | Statement | SelectOf<unknown>;
  readonly args: readonly (Column | Value)[];
}

/** What Kysely's `Generated<T>` and `ColumnType<T>` select. */
type Selected<Declared> = Declared extends { readonly __select__: infer Type } ? Type : Declared;

type ColumnsOf<Row, Type> = string extends keyof Row
  ? string
  : { [Name in keyof Row & string]: Selected<Row[Name]> extends Type | null ? Name : never }[keyof Row & string];

/** A constant, or a column of a fitting type. Drivers return wide integers as strings, and SQLite booleans as numbers. */
type Argument<Row> =
  | Value
  | Column<ColumnsOf<Row, string>, 'text' | 'uuid'>
  | Column<ColumnsOf<Row, number | bigint | string>, 'integer'>
  | Column<ColumnsOf<Row, boolean | number>, 'boolean'>;

/** Tables whose names and columns the compiler does not know. */
export type AnyTables = Record<string, Record<string, unknown>>;

interface From<Tables> {
  <Table extends keyof Tables & string>(table: Table, ...args: Argument<Tables[Table]>[]): MappedRows;
  <Row>(query: SelectOf<Row>, ...args: Argument<NoInfer<Row>>[]): MappedRows;
  (query: Statement, ...args: (Column | Value)[]): MappedRows;
}

/**
 * For each fact name, the rows that it is read from: `from(tableOrQuery, ...arguments)`.
 * An empty list says that a fact only ever comes as a context fact.
 */
export type FactMapping<Tables = AnyTables> = (from: From<Tables>) => Readonly<Record<string, readonly MappedRows[]>>;
