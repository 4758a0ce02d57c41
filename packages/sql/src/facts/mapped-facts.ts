import { types } from 'node:util';
import { ConfigurationError, memoize, type Value } from '../../../polar/src/index.js';
import type { StoredTable } from '../database/check-column.js';
import type { DialectName, Naming } from '../database/connection.js';
import { fromStatement, sql, type Sql } from '../database/sql.js';
import { isStorable, PRIMITIVE_KINDS, type Kind } from '../database/stored.js';
import { constantOf, mayHold, type Relation, type SourceCatalog, type Wanted } from '../translate/catalog.js';
import { Column, ID_KINDS } from './column.js';
import type { FactMapping, MappedRows } from './fact-mapping.js';

/** A relation of the application's, with how to speak of it in an error. */
export interface MappedRelation extends Relation {
  readonly source: StoredTable;
  readonly label: string;
}

const MOST_ARGUMENTS = 5;

/** The facts that are rows of the application's own tables. */
export class MappedFacts implements SourceCatalog {
  readonly byName = new Map<string, readonly MappedRelation[]>();
  private readonly kinds = new Map<string, Set<Kind>>();
  private readonly sources = new Map<unknown, StoredTable>();

  constructor(
    mapping: FactMapping,
    private readonly dialect: DialectName,
    private readonly naming: Naming,
  ) {
    const entries = entriesOf(mapping);
    for (const arg of entries.flatMap(([, all]) => all).flatMap(({ args }) => args)) {
      if (arg instanceof Column) memoize(this.kinds, arg.type, () => new Set()).add(arg.kind);
    }
    for (const [name, all] of entries)
      this.byName.set(
        name,
        all.map((rows) => this.relationOf(name, rows)),
      );
  }

  covers(name: string): boolean {
    return this.byName.has(name);
  }

  relationsFor(name: string, wanted: readonly Wanted[]): MappedRelation[] {
    return this.byName.get(name)?.filter((relation) => mayHold(relation, wanted)) ?? [];
  }

  kindOf(type: string): Kind | undefined {
    const kinds = this.kinds.get(type);
    return kinds?.size === 1 ? [...kinds][0] : undefined;
  }

  private relationOf(name: string, { source, args }: MappedRows): MappedRelation {
    if (args.length === 0 || args.length > MOST_ARGUMENTS)
      throw mistakeIn(name, `a fact has 1 to ${MOST_ARGUMENTS} arguments`);
    return {
      label: `${name} from ${typeof source === 'string' ? source : 'a query'}`,
      source: memoize(this.sources, source, () => ({
        is: 'table',
        sql: this.sqlOf(name, source),
        indexTypes: new Map(),
      })),
      args: args.map((arg) => {
        if (arg instanceof Column && typeof arg.name === 'string') {
          const { type, kind } = arg;
          const isValid = PRIMITIVE_KINDS.has(type) ? PRIMITIVE_KINDS.get(type) === kind : ID_KINDS.includes(kind);
          if (!isValid) throw mistakeIn(name, `the ids of ${type} must be one of ${ID_KINDS.join(', ')}`);
          return { is: 'stored', type, kind, column: this.naming.column(arg.name) };
        }
        if (isConstant(arg) && isStorable(arg)) return constantOf(arg, this);
        throw mistakeIn(name, "an argument is a column, such as User('owner_id'), or a constant");
      }),
    };
  }

  private sqlOf(name: string, source: MappedRows['source']): Sql {
    if (typeof source === 'string') return [this.naming.table(source)];
    if (!isQuery(source)) throw mistakeIn(name, '`from` starts with a table, a Kysely select or { text, values }');
    const compiled = 'compile' in source ? source.compile() : { sql: source.text, parameters: source.values ?? [] };
    const query = fromStatement({ text: compiled.sql, values: compiled.parameters }, this.dialect);
    if (!query) throw mistakeIn(name, "the query's placeholders and values do not pair up");
    // The line end closes a comment that the query may end with.
    return sql`(${query}\n)`;
  }
}

function entriesOf(mapping: FactMapping): [name: string, all: readonly MappedRows[]][] {
  const from = (source: MappedRows['source'], ...args: MappedRows['args']): MappedRows => ({ source, args });
  const byName = typeof mapping === 'function' ? mapping(from) : undefined;
  // A promise would pass for a mapping of nothing.
  if (typeof byName !== 'object' || !byName || types.isPromise(byName))
    throw new ConfigurationError('A mapping is a function that returns an object: (from) => ({ … })');
  const entries = Object.entries(byName);
  for (const [name, all] of entries) {
    const isList = Array.isArray(all) && all.every((rows?: Partial<MappedRows>) => Array.isArray(rows?.args));
    if (!isList) throw mistakeIn(name, 'it must be a list: [from(…)]');
  }
  return entries;
}

function isQuery(source: unknown): boolean {
  const { compile, text, values = [] } = Object(source) as Record<string, unknown>;
  return typeof compile === 'function' || (typeof text === 'string' && Array.isArray(values));
}

function isConstant(arg: unknown): arg is Value {
  if (typeof arg !== 'object') return ['string', 'boolean', 'bigint'].includes(typeof arg) || Number.isSafeInteger(arg);
  const { type, id } = (arg ?? {}) as Record<string, unknown>;
  return typeof type === 'string' && typeof id === 'string';
}

export function mistakeIn(what: string, problem: string, options?: ErrorOptions): ConfigurationError {
  return new ConfigurationError(`The mapping of ${what}: ${problem}`, options);
}
