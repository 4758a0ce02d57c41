import { groupBy } from '../../../polar/src/index.js';
import type { Dialect } from '../database/dialects/dialect.js';
import { join, sql, type Sql } from '../database/sql.js';
import type { Kind } from '../database/stored.js';
import { ClosureWriter } from './closure-writer.js';
import { asSet, joined, lookupsIn } from './joins.js';
import { selectsOf } from './lists.js';
import { freeOperandsOfSelect, partsOf } from './logic.js';
import { asKey, OperandWriter } from './operands.js';
import { columnOf, type Closure, type Condition, type Operand, type Scan, type Select, type Source } from './query.js';
import { TooLarge } from './too-large.js';

const MOST_VALUES_WRITTEN_OUT = 100;

/** A set of `few` values is meant to lead into the index of the column that is tested. */
type SetSize = 'few' | 'any';

/** Writes one statement, or one condition for the application's query. */
export class Renderer {
  readonly operands: OperandWriter;
  private readonly closures = new Map<Closure, { readonly name: string; reads: number }>();
  private readonly definitions: Sql[] = [];
  private depth = 0;
  /** So far, counted as for the dialect's `mostReads`. */
  private reads = 0;
  private writtenReads = 0;

  constructor(private readonly dialect: Dialect) {
    this.operands = new OperandWriter(dialect);
  }

  get isRecursive(): boolean {
    return this.closures.size > 0;
  }

  statement(select: Sql): Sql {
    const prefix = this.isRecursive ? this.dialect.beforeRecursion : undefined;
    return sql`${prefix ?? []}${this.withDefinitions(select)}`;
  }

  /** `select`, after the named queries that anything written so far refers to. */
  withDefinitions(select: Sql): Sql {
    return this.definitions.length > 0 ? sql`with recursive ${join(this.definitions)} ${select}` : select;
  }

  /** `operand in (selects)`, for the application's query: the named queries are defined inside it. */
  filterBySet(operand: Operand, selects: readonly Select[], size: SetSize): Sql {
    return this.membership(operand, this.withDefinitions(this.values(selects, operand.kind)), size);
  }

  /** A test of each row, for the application's query: the named queries are defined inside it. */
  filterPerRow(where: Condition): Sql {
    return perRow(this.withDefinitions(this.rowIf(where)));
  }

  /** The selects as one, each with the columns that `columnsOf` makes of its outputs. */
  union(selects: readonly Select[], columnsOf: (select: Select) => Sql): Sql {
    return join(
      selects.map((select) => this.select(select, columnsOf(select))),
      ' union all ',
    );
  }

  /** An operand as text, to be read with the dialect's `readWhole`. */
  result(operand: Operand, name: string): Sql {
    return sql`${this.dialect.wholeResult(this.operands.value(operand, 'text'))} as ${[this.operands.name(name)]}`;
  }

  /** The first `skipped` scans are in a FROM further out. */
  select(select: Select, columns: Sql, skipped = 0): Sql {
    const { dialect } = this;
    const { scans, where } = select;
    const lookups = dialect.lookup ? lookupsIn(scans) : [];
    this.depth += 3;
    const tests = [
      ...scans.flatMap((scan) => (lookups.includes(scan) ? [] : this.links(scan))),
      ...partsOf('and', where).flatMap((each) => (isOnlyTag(each) ? [] : [this.condition(each)])),
    ];
    const links = new Map(lookups.map((scan) => [scan, this.links(scan)]));
    const from = scans.slice(skipped).map((scan) => this.table(scan, links.get(scan)));
    this.depth -= 3;
    if (this.needsFreshAnswer(select)) tests.push(dialect.whenCorrelatedByText!);
    const tables = from.length > 0 ? sql` from ${join(from, dialect.joiner)}` : dialect.noTable;
    return sql`select ${columns}${tables}${tests.length > 0 ? sql` where ${join(tests, ' and ')}` : []}`;
  }

  /** With `links`, it is looked up for each row of the tables before it. */
  private table(scan: Scan, links: readonly Sql[] | undefined): Sql {
    const alias = [this.operands.aliasOf(scan)];
    const table = sql`${this.source(scan.source)} as ${alias}`;
    if (!links) return table;
    const lookup = sql`select ${this.operands.columnsRead(scan)} from ${table} where ${join(links, ' and ')}`;
    return sql`${this.dialect.lookup!(lookup)} as ${alias}`;
  }

  private links(scan: Scan): Sql[] {
    return scan.links.map((link) => this.operands.link(columnOf(scan, link.column, link), link.to));
  }

  source(source: Source): Sql {
    const known = source.is === 'closure' ? this.closures.get(source) : undefined;
    this.reads += 1 + (known?.reads ?? 0);
    if (this.reads > this.dialect.mostReads) throw new TooLarge('its recursions use one another too often');
    this.writtenReads++;
    if (this.isRecursive && this.writtenReads > (this.dialect.mostWrittenReads ?? Infinity))
      throw new TooLarge('its recursions read too many tables for this database');
    if (source.is === 'table') return source.sql;
    if (source.is === 'list') return this.dialect.list([source.json], source.kinds);
    const name = [known?.name ?? this.atTopLevel(() => this.define(source))];
    return this.dialect.reading?.(name) ?? name;
  }

  /** No NULL reaches a `not`: a column is linked, or tested for presence, before anything else reads it. */
  private condition(condition: Condition): Sql {
    if (this.depth > this.dialect.mostDepth) return this.named(condition);
    switch (condition.is) {
      case 'and':
      case 'or':
        if (condition.operands.length === 0) return [condition.is === 'and' ? '1 = 1' : '1 = 0'];
        return this.bracketed(() =>
          join(
            condition.operands.map((each) => this.condition(each)),
            ` ${condition.is} `,
          ),
        );
      case 'not':
        return sql`not ${this.bracketed(() => this.condition(condition.operand))}`;
      case 'perRow':
        return perRow(this.rowIf(condition.operand));
      case 'compare':
        return this.operands.comparison(condition);
      case 'present':
        return sql`${this.operands.column(condition.operand)} is not null`;
      case 'tagged':
        return [`${this.operands.aliasOf(condition.scan)}.${this.operands.name('tag')} = ${condition.tag}`];
      case 'oneOf':
        return this.oneOf(condition.operand, condition.values);
      case 'exists':
        return this.exists(joined({ scans: [], where: condition, outputs: [] }));
      case 'in':
        return this.membership(condition.operand, this.values(condition.selects, condition.operand.kind), 'few');
    }
  }

  private membership(operand: Operand, values: Sql, size: SetSize): Sql {
    const { dialect } = this;
    const key = this.operands.key(operand);
    return size === 'few' && dialect.isAmongFew ? dialect.isAmongFew(key, values) : dialect.isAmong(key, values);
  }

  private rowIf(where: Condition): Sql {
    return this.select({ scans: [], where, outputs: [] }, ['1']);
  }

  private exists(select: Select): Sql {
    const set = this.dialect.hashesOnlySets && asSet(select);
    if (set)
      return sql`((${this.membership(set.operand, this.values([set.select], set.operand.kind), 'any')}) is true)`;

    const text = this.select(select, ['1']);
    // MariaDB may turn EXISTS into IN, and then remembers its results after all.
    if (this.needsFreshAnswer(select)) return sql`(${text} limit 1) is not null`;
    return this.dialect.exists(text);
  }

  private needsFreshAnswer(select: Select): boolean {
    return !!this.dialect.whenCorrelatedByText && freeOperandsOfSelect(select).some(({ kind }) => kind === 'text');
  }

  private oneOf(operand: Operand, values: readonly Operand[]): Sql {
    const { operands } = this;
    const tests = groupBy(values, ({ kind }) => String(kind === operand.kind)).map((alike) => {
      const kind = alike[0].kind === operand.kind ? operand.kind : 'text';
      if (alike.length <= MOST_VALUES_WRITTEN_OUT) return operands.among(operand, alike, kind);
      const key = kind === operand.kind ? operands.key(operand) : asKey(operands.value(operand, kind), kind);
      return this.dialect.isAmong(key, this.values(selectsOf(alike), kind));
    });
    return tests.length === 1 ? tests[0]! : sql`(${join(tests, ' or ')})`;
  }

  /** A set of that kind. An id that is not of it is left out: as a NULL, it would spoil the application's `not`. */
  private values(selects: readonly Select[], kind: Kind): Sql {
    const { operands } = this;
    const mayBeNull = kind !== 'text' && selects.some(({ outputs }) => outputs[0]!.kind !== kind);
    // A dialect may put the set in a subquery of its own, and so may this.
    const levels = mayBeNull ? 6 : 3;
    this.depth += levels;
    const union = this.union(selects, ({ outputs }) => sql`${operands.value(outputs[0]!, kind)} as value`);
    this.depth -= levels;
    return mayBeNull ? sql`select value from (${union}) as portcullis_ids where value is not null` : union;
  }

  private define(closure: Closure): string {
    const name = this.operands.name(`portcullis_closure_${this.closures.size + 1}`);
    const [defined, readsBefore] = [{ name, reads: 0 }, this.reads];
    this.closures.set(closure, defined);
    this.definitions.push(new ClosureWriter(closure, name, this, this.dialect).definition());
    defined.reads = this.reads - readsBefore;
    return name;
  }

  /** Moves a condition out to the top. SQLite resolves a named query where it is used, so it still sees its rows. */
  private named(where: Condition): Sql {
    const select = this.atTopLevel(() => this.rowIf(where));
    const name = this.operands.name(`portcullis_part_${this.definitions.length + 1}`);
    this.definitions.push(sql`${[name]} as (${select})`);
    return sql`exists (select 1 from ${[name]})`;
  }

  private bracketed(write: () => Sql): Sql {
    this.depth++;
    const inner = write();
    this.depth--;
    return sql`(${inner})`;
  }

  private atTopLevel<Result>(write: () => Result): Result {
    const { depth } = this;
    this.depth = 0;
    const result = write();
    this.depth = depth;
    return result;
  }
}

/** Whether a select has a row, in a form that keeps a planner from reading whole tables ahead for it. */
function perRow(select: Sql): Sql {
  return sql`(${select}) is not null`;
}

function isOnlyTag(condition: Condition): boolean {
  return condition.is === 'tagged' && (condition.scan.source as Closure).layouts.length === 1;
}
