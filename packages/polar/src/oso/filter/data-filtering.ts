import { groupBy } from '../../collections.js';
import { quote } from '../../errors/diagnostic.js';
import type { Class } from '../../facts/value-reader.js';
import { exists, FALSE, mapTests, oneOf, testsOf } from '../../library/filter/formula.js';
import type { Formula, Scalar, Test } from '../../library/filter/formula.js';
import { PartialEvaluator } from '../../library/filter/partial-evaluator.js';
import { refuserFor } from '../../library/filter/refusal.js';
import { Row } from '../../library/filter/unknowns.js';
import type { Interpreter } from '../../library/interpreter.js';
import { answerOf } from '../../library/values/registry.js';
import type { Schema } from '../../library/values/schema.js';
import { DataFilteringConfigurationError, rethrow, UnregisteredClassError } from '../errors.js';
import { toTerm } from '../terms.js';
import type { Adapter, FormulaAdapter, Selection } from './adapter.js';
import { filterFor } from './to-filter.js';

type AnyAdapter = Adapter<never, unknown> | FormulaAdapter<unknown>;
type RecordTest = Extract<Test, { is: 'record' }>;

/** Everything that goes through the adapter: filters, and the lookups of relations. */
export class DataFiltering {
  private given: AnyAdapter | undefined;
  private readonly evaluators = new WeakMap<Interpreter, PartialEvaluator>();

  constructor(
    private readonly schema: Schema,
    private readonly current: () => Interpreter,
  ) {
    schema.fetch = ({ otherType, otherField }, value, span) => {
      const row = this.rowOf(otherType);
      return this.fetch(row, oneOf(row.column(otherField), [value as Scalar], span));
    };
  }

  use<Query>(adapter: Adapter<Query, unknown> | FormulaAdapter<Query>): void {
    const { buildQuery, buildFormulaQuery, executeQuery } = Object(adapter) as Record<string, unknown>;
    if (typeof (buildQuery ?? buildFormulaQuery) !== 'function' || typeof executeQuery !== 'function') {
      throw misconfigured('An adapter has the functions `buildQuery` and `executeQuery`');
    }
    this.given = adapter as AnyAdapter;
  }

  async query(actor: unknown, action: unknown, type: Class | string): Promise<unknown> {
    const interpreter = this.current();
    const row = this.rowOf(type);
    if (!this.evaluators.has(interpreter)) this.evaluators.set(interpreter, new PartialEvaluator(interpreter));
    try {
      const variables = new Map<string, unknown>();
      const args = [toTerm(actor, variables), toTerm(action, variables), row];
      const where = await this.evaluators.get(interpreter)!.formulaFor('allow', args);
      return (await this.build(row, await this.withStoredRecords(where))).query;
    } catch (error) {
      rethrow(error);
    }
  }

  async execute(query: unknown): Promise<unknown[]> {
    const records: unknown = await this.adapter.executeQuery(query as never);
    if (Array.isArray(records)) return records as unknown[];
    throw misconfigured("An adapter's `executeQuery` must resolve to an array");
  }

  private get adapter(): AnyAdapter {
    if (this.given) return this.given;
    throw misconfigured('Filters and relations need an adapter: call `setDataFilteringAdapter`');
  }

  private async fetch(row: Row, where: Formula): Promise<unknown[]> {
    return this.execute((await this.build(row, where)).query);
  }

  /** Boxed, since awaiting a query builder may run it. */
  private async build(row: Row, where: Formula): Promise<{ query: unknown }> {
    const { adapter } = this;
    const selection: Selection = { row, where, types: this.schema.types, refuse: refuserFor(this.current().policy) };
    if ('buildFormulaQuery' in adapter) return { query: adapter.buildFormulaQuery(selection) };
    return { query: adapter.buildQuery(await filterFor(selection, (other, inner) => this.fetch(other, inner))) };
  }

  /** An adapter compares records by key, and a check by equality: a stale copy has the key and is not equal. */
  private async withStoredRecords(formula: Formula): Promise<Formula> {
    const { equality } = this.current().settings;
    const stored = new Map<string, object[]>();
    for (const tests of groupBy(recordTestsOf(formula), ({ row }) => row.type.name)) {
      const row = new Row(tests[0].row.type);
      const values = [...new Set(tests.flatMap((test) => test.values))];
      stored.set(row.type.name, (await this.fetch(row, { ...tests[0], row, values })) as object[]);
    }
    const replace = (test: Test): Formula => {
      if (test.is === 'exists') return exists(test.row, mapTests(test.where, replace), test.span);
      if (test.is !== 'record') return test;
      const isWanted = (record: object): boolean =>
        test.values.some((value) => value === record || answerOf('The equality function', equality(record, value)));
      const values = stored.get(test.row.type.name)!.filter(isWanted);
      return values.length > 0 ? { ...test, values } : FALSE;
    };
    return stored.size > 0 ? mapTests(formula, replace) : formula;
  }

  private rowOf(type: Class | string): Row {
    const registered = this.schema.types.get(type);
    if (registered) return new Row(registered);
    const name = typeof type === 'function' ? type.name : String(type);
    throw new UnregisteredClassError('unregistered_class', `${quote(name)} is not a registered class`);
  }
}

function recordTestsOf(formula: Formula): RecordTest[] {
  return testsOf(formula).flatMap((test) =>
    test.is === 'exists' ? recordTestsOf(test.where) : test.is === 'record' ? test : [],
  );
}

function misconfigured(problem: string): Error {
  return new DataFilteringConfigurationError('invalid_configuration', problem);
}
