import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Fact, Value } from '../../../polar/src/index.js';
import { compact, join, sql, type Sql } from '../database/sql.js';
import type { Kind } from '../database/stored.js';
import { invert } from '../query/invert.js';
import { FALSE } from '../query/logic.js';
import type { Condition, Operand } from '../query/query.js';
import type { Renderer } from '../query/renderer.js';
import { Inputs } from '../questions/inputs.js';
import type { SqlAnswers } from '../questions/sql-answers.js';
import type { Question } from '../questions/statements.js';
import { SqlFilter } from './sql-filter.js';

/** Two conditions that select the same rows. Which is quicker depends on how many rows that is. */
export type Plan = 'from-roles' | 'per-row';

export interface FilterRequest {
  /** Which argument of `allow` the rows are; `known` is the other. */
  readonly rows: 'actors' | 'resources';
  readonly type: string;
  readonly kind: Kind;
  readonly action: string;
  readonly known: Value;
  readonly context: readonly Fact[];
  readonly plan: Plan | undefined;
}

interface Forms {
  readonly conditions: Readonly<Record<Plan, Sql>>;
  /** Gives a row if `from-roles` would have many ids to collect. */
  readonly probe: Sql | undefined;
  readonly isRecursive: boolean;
}

/** Near where collecting the ids costs as much as testing rows until a page is full, in a table of a million. */
const MANY = 5000;
const PLAN_LIFETIME_MS = 60_000;

/** Makes one engine's filters. */
export class Filters {
  /** Only ever a choice between equal answers, so a stale entry costs time and nothing else. */
  private readonly plans = new LRUCache<string, Plan>({ max: 10_000, ttl: PLAN_LIFETIME_MS });

  constructor(private readonly answers: SqlAnswers) {}

  async create({ rows, type, kind, action, known, context, plan }: FilterRequest): Promise<SqlFilter> {
    const { catalog, reader, statements } = this.answers;
    const inputs = new Inputs(catalog, context);
    const [subject, other, what]: [Operand, Operand, Question[1]] = [
      { is: 'outer', type, kind },
      inputs.one(known),
      this.answers.actionOf(action, inputs),
    ];
    const question: Question = rows === 'actors' ? [subject, what, other] : [other, what, subject];
    const forms = statements.get('filter', question, inputs, (condition) => this.formsOf(condition, subject));
    if (forms instanceof Error) throw forms;
    if (forms.isRecursive) this.answers.settings.requireFullRecursion();

    const chosen =
      plan ??
      (await this.choose(forms, JSON.stringify([rows, type, action, other.type, inputs.values.slice(1)]), inputs));
    return new SqlFilter(forms.conditions[chosen], reader.dialect.name, inputs.values);
  }

  private async choose({ probe }: Forms, key: string, inputs: Inputs): Promise<Plan> {
    if (!probe) return 'per-row';
    const hash = createHash('sha1').update(key).digest('base64');
    let plan = this.plans.get(hash);
    if (!plan) {
      plan = (await this.answers.reader.rows(probe, inputs.values)).length > 0 ? 'per-row' : 'from-roles';
      this.plans.set(hash, plan);
    }
    return plan;
  }

  private formsOf(condition: Condition, subject: Operand): Forms {
    const { selects, rest } = invert(condition, subject);
    let isRecursive = false;
    const render = (write: (renderer: Renderer) => Sql): Sql =>
      this.answers.statements.render((renderer) => {
        const text = write(renderer);
        isRecursive ||= renderer.isRecursive;
        return text;
      });

    const perRow = render((renderer) => renderer.filterPerRow(condition));
    if (selects.length === 0)
      return { conditions: { 'per-row': perRow, 'from-roles': perRow }, probe: undefined, isRecursive };
    const ways = [render((renderer) => renderer.filterBySet(subject, selects, rest === FALSE ? 'few' : 'any'))];
    if (rest !== FALSE) ways.push(render((renderer) => renderer.filterPerRow(rest)));
    const probe = render((renderer) =>
      renderer.statement(sql`${renderer.union(selects, () => ['1'])} limit 1 offset ${[String(MANY)]}`),
    );
    return { conditions: { 'per-row': perRow, 'from-roles': compact(join(ways, ' or ')) }, probe, isRecursive };
  }
}
