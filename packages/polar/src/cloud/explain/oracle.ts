import type { Awaitable } from '../../awaitable.js';
import { memoize } from '../../collections.js';
import { matches } from '../../facts/checked-source.js';
import { Wildcard, type Fact, type Value } from '../../facts/fact.js';
import type { Call, Condition, Term } from '../../syntax/ast.js';
import type { Evaluator } from '../evaluator.js';
import type { CloudPolicy } from '../policy/cloud-policy.js';
import { showFact, showValue } from '../show-value.js';
import type { Scene } from '../solve/run.js';
import { substitute, suppliedBy, termOf, valueIn, type Bindings } from './conditions.js';

/** A policy, and an evaluator of it that reads only the source that a scene gives it. */
export interface Subject {
  readonly policy: CloudPolicy;
  readonly sceneEvaluator: Evaluator;
}

/** What an explanation is worked out from. */
export interface Evidence {
  /** It must give exactly the facts that fit. */
  readonly source: NonNullable<Scene['source']>;
  readonly context: readonly Fact[];
  /** `@current_unix_time`, if not the real one. */
  readonly now?: number;
}

/**
 * Says whether conditions hold, by the same solver as a check, so an explanation has no semantics of its own to get
 * wrong. Each lookup is made once, so that its parts see the same facts.
 */
export class Oracle {
  /** Lookups and the facts that they gave, repeats included. */
  work = 0;
  private readonly found = new Map<string, Awaitable<readonly Fact[]>>();
  private readonly scene: Scene;

  constructor(
    private readonly subject: Subject,
    private readonly evidence: Evidence,
  ) {
    this.scene = { now: evidence.now, source: { find: (name, args) => this.find(name, args) } };
  }

  async decide(actor: Value, action: string, resource: Value): Promise<boolean> {
    return this.subject.sceneEvaluator.decide(actor, action, resource, this.evidence.context, this.scene);
  }

  /** Each choice of values for which all the conditions hold. A variable that may be anything is left out of it. */
  async solve(conditions: readonly Condition[]): Promise<Bindings[]> {
    if (!conditions[0]) return [new Map()];
    const { span } = conditions[0];
    // A query reports no variable that starts with `_`.
    const names = [...new Set(conditions.flatMap(suppliedBy))];
    const renamed = new Map(names.map((name): [string, Term] => [name, { kind: 'variable', name: `?${name}`, span }]));
    const query = substitute({ kind: 'and', operands: conditions, span }, renamed);
    const rows = await this.subject.sceneEvaluator.rows(query, this.evidence.context, this.scene);
    this.work += rows.length;
    return rows.map((row) => {
      const values = names.map((name) => [name, row[`?${name}`] as Value | Wildcard] as const);
      return new Map(
        values.flatMap(([name, value]) => (value instanceof Wildcard ? [] : [[name, termOf(value, span)]])),
      );
    });
  }

  /** The stored and context facts that fit a call. */
  async factsFor({ name: { text: name }, args }: Call): Promise<Fact[]> {
    const { policy } = this.subject;
    const { context } = this.evidence;
    const [first] = policy.predicate(name, args.length).clauses;
    if (first?.goals[0]?.kind !== 'fact') return [];
    const pattern = args.map((arg, i) => valueIn(arg) ?? policy.types.wildcardFor(first.domains[i]!.types));
    const facts = [...(await this.find(name, pattern)), ...context.filter((fact) => matches(fact, name, pattern))];
    return [...new Map(facts.map((fact) => [showFact(fact), fact])).values()];
  }

  private async find(name: string, args: readonly (Value | Wildcard)[]): Promise<readonly Fact[]> {
    const key = `${name}(${args.map(showValue).join()})`;
    const facts = await memoize(this.found, key, () => this.evidence.source.find(name, args));
    this.work += 1 + facts.length;
    return facts;
  }
}
