import {
  groupBy,
  typeOf,
  type Delegate,
  type Fact,
  type PolicyView,
  type ResourceList,
  type Value,
} from '../../../polar/src/index.js';
import type { Reader } from '../database/reader.js';
import type { ServerSettings } from '../database/server-settings.js';
import { sql, type Sql } from '../database/sql.js';
import { textOf } from '../database/stored.js';
import { invert, replace } from '../query/invert.js';
import { listOf } from '../query/lists.js';
import { FALSE, freeOperandsOf } from '../query/logic.js';
import type { Condition, Operand, Select } from '../query/query.js';
import { constantOf, type SourceCatalog } from '../translate/catalog.js';
import { Inputs } from './inputs.js';
import { Statements, type Question } from './statements.js';

/** Answers each of the engine's questions with one query. It declines what SQL cannot say exactly. */
export class SqlAnswers implements Delegate {
  readonly statements: Statements;

  constructor(
    private readonly policy: PolicyView,
    readonly catalog: SourceCatalog,
    readonly reader: Reader,
    readonly settings: ServerSettings,
  ) {
    this.statements = new Statements(policy, reader.dialect, settings);
  }

  covers(name: string): boolean {
    return this.catalog.covers(name);
  }

  decide(actor: Value, action: string, resource: Value, context: readonly Fact[]): Promise<boolean> | undefined {
    const inputs = new Inputs(this.catalog, context);
    const question: Question = [inputs.one(actor), this.actionOf(action, inputs), inputs.one(resource)];
    return this.ask('check', question, inputs, (where) => [{ scans: [], where, outputs: [] }])?.then(
      (found) => found.length > 0,
    );
  }

  decideAll(
    actor: Value,
    action: string,
    resources: readonly Value[],
    context: readonly Fact[],
  ): Promise<boolean[]> | undefined {
    const sorter = new Inputs(this.catalog, []);
    const prepared = groupBy(resources, (each) => JSON.stringify(sorter.sortOf(each))).map((alike) => {
      const inputs = new Inputs(this.catalog, context);
      const [who, what, { scan, value }] = [inputs.one(actor), this.actionOf(action, inputs), inputs.many(alike)];
      const template = this.prepare('checks', [who, what, value], inputs, (operand) => [
        { scans: [scan], where: { is: 'perRow', operand }, outputs: [value] },
      ]);
      return template && (async () => (await this.run(template, inputs)).map((id) => `${value.type} ${id}`));
    });
    if (!prepared.every((each) => each !== undefined)) return undefined;
    return Promise.all(prepared.map((run) => run())).then((found) => {
      const allowed = new Set(found.flat());
      return resources.map((each) => allowed.has(`${typeOf(each)} ${textOf(each)}`));
    });
  }

  actions(actor: Value, resource: Value, context: readonly Fact[]): Promise<string[]> | undefined {
    const inputs = new Inputs(this.catalog, context);
    const action = unknown('String');
    const found = this.ask('actions', [inputs.one(actor), action, inputs.one(resource)], inputs, (condition) => {
      const { selects, rest } = invert(condition, action);
      const named = rest === FALSE ? [] : this.policy.namedActions(typeOf(resource));
      const lists = listOf(named.map((each) => constantOf(each, this.catalog)));
      return [
        ...selects,
        ...lists.map(({ scan, value }) => ({ scans: [scan], where: replace(rest, action, value), outputs: [value] })),
      ];
    });
    return found as Promise<string[]> | undefined;
  }

  resources(actor: Value, action: string, type: string, context: readonly Fact[]): Promise<ResourceList> | undefined {
    const inputs = new Inputs(this.catalog, context);
    return this.list([inputs.one(actor), this.actionOf(action, inputs), unknown(type)], unknown(type), inputs);
  }

  actors(type: string, action: string, resource: Value, context: readonly Fact[]): Promise<ResourceList> | undefined {
    const inputs = new Inputs(this.catalog, context);
    return this.list([unknown(type), this.actionOf(action, inputs), inputs.one(resource)], unknown(type), inputs);
  }

  actionOf(action: string, inputs: Inputs): Question[1] {
    return this.policy.constants.find(action) === undefined ? inputs.one(action) : action;
  }

  private list(question: Question, subject: Operand, inputs: Inputs): Promise<ResourceList> | undefined {
    const found = this.ask('list', question, inputs, (condition) => {
      const { selects, rest } = invert(condition, subject);
      // Whether "everything except some" arises depends on the facts, and the solver knows how to say so.
      if (freeOperandsOf(rest).length > 0) return undefined;
      return rest === FALSE ? selects : [...selects, { scans: [], where: rest, outputs: [] }];
    });
    return found?.then((ids) => ({ all: ids.includes(null), ids: ids.filter((id) => id !== null) }));
  }

  private ask(
    ...[purpose, question, inputs, selectsOf]: Parameters<SqlAnswers['prepare']>
  ): Promise<(string | null)[]> | undefined {
    const template = this.prepare(purpose, question, inputs, selectsOf);
    return template && this.run(template, inputs);
  }

  /** A statement with one column: a select's output, or NULL for one that has none. */
  private prepare(
    purpose: string,
    question: Question,
    inputs: Inputs,
    selectsOf: (condition: Condition) => readonly Select[] | undefined,
  ): Sql | undefined {
    const template = this.statements.get(purpose, question, inputs, (condition) => {
      const selects = selectsOf(condition);
      if (!selects) return undefined;
      const all = selects.length > 0 ? selects : [{ scans: [], where: FALSE, outputs: [] }];
      return this.statements.render((renderer) =>
        renderer.statement(
          renderer.union(all, ({ outputs: [output] }) =>
            output ? renderer.result(output, 'answer') : sql`null as answer`,
          ),
        ),
      );
    });
    return template instanceof Error ? undefined : template;
  }

  private async run(template: Sql, inputs: Inputs): Promise<(string | null)[]> {
    const rows = await this.reader.rows(template, inputs.values);
    const answers = new Set(rows.map((row) => row.answer as string | null));
    return [...answers].map((answer) => (answer === null ? null : this.reader.dialect.readWhole(answer)));
  }
}

function unknown(type: string): Operand {
  return { is: 'outer', type, kind: 'text' };
}
