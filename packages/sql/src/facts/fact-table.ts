import { memoize, RequestError, typeOf, Wildcard, type Fact, type Value } from '../../../polar/src/index.js';
import type { Naming, Statement } from '../database/connection.js';
import type { Dialect } from '../database/dialects/dialect.js';
import type { Reader } from '../database/reader.js';
import { bound, join, quoted, sql, toStatement, type Sql } from '../database/sql.js';
import { isStorable, textOf, valueOf } from '../database/stored.js';
import type { Relation } from '../translate/catalog.js';
import { COLUMNS, MOST_BYTES, POSITIONS, TABLE } from './fact-schema.js';

/** The statements for our own table of facts. */
export class FactTable {
  private readonly table: Sql;
  private readonly dialect: Dialect;
  private readonly relations = new Map<string, Relation>();

  constructor(
    private readonly reader: Reader,
    naming: Naming,
  ) {
    this.table = [naming.table(TABLE)];
    this.dialect = reader.dialect;
  }

  /** A query that fails if the table is not there as we know it. */
  get probe(): Sql {
    return sql`select ${join(COLUMNS.map((each) => this.column(each)))} from ${this.table} as fact limit 1`;
  }

  /** The facts of one name and exact types, as the rows of a query, less those that the `mapped` relations cover. */
  relation(name: string, types: readonly string[], mapped: readonly Relation[]): Relation {
    const constants = mapped.map(({ args }) => args.map((arg) => (arg.is === 'constant' ? arg.text : undefined)));
    return memoize(this.relations, JSON.stringify([name, types, constants]), () => {
      const columns = types.map((_, i) => quoted(this.dialect.name, `value${i + 1}`));
      const tests = [...this.shapeTests(name, types.length), ...types.map((type, i) => this.is(`type${i + 1}`, type))];
      for (const texts of constants) {
        const matches = texts.flatMap((text, i) => (text === undefined ? [] : [this.is(`value${i + 1}`, text)]));
        tests.push(sql`not (${join(matches, ' and ')})`);
      }
      const query = sql`(select ${[columns.join(', ')]} from ${this.table} as fact where ${join(tests, ' and ')})`;
      return {
        source: { is: 'table', sql: query },
        args: types.map((type, i) => ({ is: 'stored', type, kind: 'text', column: columns[i]! })),
      };
    });
  }

  async find(name: string, pattern: readonly (Value | Wildcard)[]): Promise<Fact[]> {
    if (pattern.length > POSITIONS.length || !canBeStored([name, ...pattern])) return [];
    const results = COLUMNS.map(
      (each) => sql`${this.dialect.result(this.column(each))} as ${[quoted(this.dialect.name, each)]}`,
    );
    const rows = await this.reader.rows(
      sql`select ${join(results)} from ${this.table} as fact where ${this.fitting(name, pattern)}`,
    );
    return rows.map((row) => [
      name,
      ...pattern.map((_, i) => valueOf(row[`type${i + 1}`] as string, row[`value${i + 1}`] as string)),
    ]);
  }

  /** The type of some stored fact's argument, if it is none of these. */
  async otherTypeAt(
    name: string,
    arity: number,
    column: number,
    types: readonly string[],
  ): Promise<string | undefined> {
    const type = `type${column + 1}`;
    const others = types.map((each) => sql`not (${this.is(type, each)})`);
    const tests = join([this.fitting(name, Array<Wildcard>(arity).fill(new Wildcard(types))), ...others], ' and ');
    const [row] = await this.reader.rows(
      sql`select ${this.dialect.result(this.column(type))} as other from ${this.table} as fact where ${tests} limit 1`,
    );
    return row?.other as string | undefined;
  }

  insertion(facts: readonly Fact[]): Statement {
    const rows = facts.map(([name, ...values]) => {
      const cells = POSITIONS.flatMap((_, i) =>
        i < values.length ? [textOf(values[i]!), typeOf(values[i]!)] : ['', ''],
      );
      return sql`(${join([name, ...cells].map((cell) => this.text(cell)))})`;
    });
    const columns = COLUMNS.map((each) => quoted(this.dialect.name, each)).join(', ');
    return toStatement(
      sql`insert into ${this.table} (${[columns]}) values ${join(rows)} ${this.dialect.onDuplicate}`,
      this.dialect.name,
    );
  }

  deletion(name: string, pattern: readonly (Value | Wildcard)[]): Statement {
    return toStatement(sql`delete from ${this.table} where ${this.fitting(name, pattern)}`, this.dialect.name);
  }

  private fitting(name: string, pattern: readonly (Value | Wildcard)[]): Sql {
    const tests = pattern.flatMap((arg, i) =>
      arg instanceof Wildcard ? [] : [this.is(`type${i + 1}`, typeOf(arg)), this.is(`value${i + 1}`, textOf(arg))],
    );
    const hasLast = sql`${[quoted(this.dialect.name, `type${pattern.length}`)]} <> ''`;
    return join([...this.shapeTests(name, pattern.length), hasLast, ...tests], ' and ');
  }

  private shapeTests(name: string, arity: number): Sql[] {
    return [this.is('name', name), ...(arity < POSITIONS.length ? [this.is(`type${arity + 1}`, '')] : [])];
  }

  private is(column: string, text: string): Sql {
    return sql`${[quoted(this.dialect.name, column)]} = ${this.text(text)}`;
  }

  private text(text: string): Sql {
    return this.dialect.parameter(bound(text), 'text');
  }

  private column(name: string): Sql {
    return [`fact.${quoted(this.dialect.name, name)}`];
  }
}

export function canBeStored(pattern: readonly (Value | Wildcard)[]): boolean {
  return pattern.every((arg) => arg instanceof Wildcard || isStorable(arg));
}

/** The same limits on every database, so that facts can move between them and none is ever cut short. */
export function checkFitsTable([name, ...values]: Fact): void {
  const parts: [part: keyof typeof MOST_BYTES, text: string][] = [['name', name]];
  for (const value of values) parts.push(['type', typeOf(value)], ['value', textOf(value)]);
  for (const [part, text] of parts) {
    if (Buffer.byteLength(text) <= MOST_BYTES[part] && isStorable(text)) continue;
    const problem = `A stored fact's ${part} has at most ${MOST_BYTES[part]} bytes, of valid Unicode without NUL`;
    throw new RequestError('invalid_fact', `${problem}; one of a ${name} fact does not fit`);
  }
}
