import { ConfigurationError, RequestError, type Selection } from '../../../polar/src/index.js';
import { checkConnection } from '../database/check-connection.js';
import { connectionTo, namingOf, type Database } from '../database/database.js';
import { Reader } from '../database/reader.js';
import { SqlFilter } from '../filter/sql-filter.js';
import { Renderer } from '../query/renderer.js';
import { readRecords } from './records.js';
import { checkClasses, checkColumns, tableOf, type Table, type TableMapping } from './tables.js';
import { FormulaTranslator } from './translate.js';

/**
 * An adapter for `Oso.setDataFilteringAdapter`, given the table of each class by the name that it is registered under.
 * With it, `authorizedQuery` gives a `SqlFilter`. The mapping is checked against the database.
 *
 * ```ts
 * oso.setDataFilteringAdapter(await sqlAdapter(db, { Repo: { table: 'repos', fields: { id: 'integer', name: 'text' } } }));
 * ```
 */
export async function sqlAdapter<Tables>(
  database: Database<Tables>,
  mapping: Readonly<Record<string, TableMapping>>,
): Promise<SqlAdapter> {
  if (typeof mapping !== 'object' || !mapping)
    throw new ConfigurationError('A mapping is { Class: { table, fields } }');
  const reader = new Reader(connectionTo(database));
  const naming = namingOf(database);
  const tables = new Map(Object.entries(mapping).map(([name, each]) => [name, tableOf(name, each, naming)]));
  await checkConnection(reader);
  for (const [name, table] of tables) await checkColumns(name, table, reader);
  return new SqlAdapter(reader, tables);
}

/** What `sqlAdapter` resolves to. */
export class SqlAdapter {
  readonly #reader: Reader;
  readonly #tables: ReadonlyMap<string, Table>;
  readonly #reads = new WeakMap<SqlFilter, () => Promise<object[]>>();

  /** @internal */
  constructor(reader: Reader, tables: ReadonlyMap<string, Table>) {
    this.#reader = reader;
    this.#tables = tables;
  }

  /** Runs `work` with every read of this adapter inside your transaction. */
  within<Tables, Result>(transaction: Database<Tables>, work: () => Result): Result {
    return this.#reader.within(connectionTo(transaction), work);
  }

  /** @internal */
  buildFormulaQuery(selection: Selection): SqlFilter {
    const { row, types } = selection;
    const { dialect } = this.#reader;
    checkClasses(this.#tables, types);
    const translator = new FormulaTranslator(this.#tables, selection);
    const keys = translator.keys();
    const { type, kind } = keys.outputs[0]!;
    const condition = new Renderer(dialect).filterBySet({ is: 'outer', type, kind }, [keys], 'any');
    const filter = new SqlFilter(condition, dialect.name, [undefined]);
    this.#reads.set(filter, () => readRecords(this.#reader, translator.tableOf(row), row.type.cls, condition));
    return filter;
  }

  /** Called by `Oso`. */
  async executeQuery(filter: SqlFilter): Promise<object[]> {
    const read = this.#reads.get(filter);
    if (read) return read();
    throw new RequestError('invalid_value', 'This filter was not made by this adapter');
  }
}
