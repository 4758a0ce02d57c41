import { conjunctsOf, print, substitute } from '../cloud/explain/conditions.js';
import { Oracle, type Subject } from '../cloud/explain/oracle.js';
import { applied, waysThrough } from '../cloud/explain/ways.js';
import type { PolicyTest } from '../cloud/policy/tests.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import type { Call, Condition } from '../syntax/ast.js';
import type { Span } from '../syntax/source.js';

const MOST_WAYS = 100;
const MOST_WORK = 1_000_000;

/** Conditions that an assertion leads to, and the rule that they are the body of. */
type Visit = readonly [conditions: readonly Condition[], rule?: Span];

/**
 * Takes out of `unheld` each rule that holds for a call that the tests lead to. The solver cannot say: it has merged
 * the rules. A rule may also hold on the way to a denial, but those ways are many, so they are left for last.
 */
export async function coverCloudRules(
  subject: Subject,
  tests: readonly PolicyTest[],
  unheld: Set<Span>,
): Promise<void> {
  for (const followsDenials of [false, true]) {
    for (const { facts, now, assertions } of tests) {
      const oracle = new Oracle(subject, { source: { find: () => [] }, context: facts, now });
      const conditions = assertions.map(({ condition }) => condition);
      await new Walk(subject.policy, oracle, unheld, followsDenials).from(conditions);
    }
  }
}

class Walk {
  private readonly visits: Visit[] = [];
  private readonly seen = new Set<string>();

  constructor(
    private readonly policy: Subject['policy'],
    private readonly oracle: Oracle,
    private readonly unheld: Set<Span>,
    private readonly followsDenials: boolean,
  ) {}

  async from(assertions: readonly Condition[]): Promise<void> {
    for (const each of assertions) this.visits.push([conjunctsOf(each)]);
    for (const each of this.visits) {
      if (this.unheld.size === 0 || this.oracle.work > MOST_WORK) return;
      await this.visit(...each).catch((error: unknown) => {
        // This tries more than the assertion did. A rule that raises has not held.
        if (!(error instanceof PortcullisError)) throw error;
      });
    }
  }

  private async visit(...[conditions, rule]: Visit): Promise<void> {
    const solutions = (await this.oracle.solve(conditions)).slice(0, MOST_WAYS);
    if (rule && solutions.length > 0) this.unheld.delete(rule);
    for (const bindings of solutions) for (const each of conditions) this.follow(substitute(each, bindings));
    if (!this.followsDenials || solutions.length > 0) return;

    for (const way of await waysThrough(conditions, this.oracle, MOST_WAYS)) {
      for (const condition of way.conditions) {
        // It failed for values of the wanted type. That it holds for others is nothing that the test asked.
        if (condition === way.fruitless && (await this.oracle.solve([condition])).length > 0) continue;
        this.follow(condition);
      }
    }
  }

  private follow(condition: Condition): void {
    if (condition.kind === 'not') this.visits.push([conjunctsOf(condition.operand)]);
    if (condition.kind === 'or') for (const branch of condition.operands) this.visits.push([conjunctsOf(branch)]);
    if (condition.kind === 'call') this.enter(condition);
  }

  private enter(call: Call): void {
    if (this.seen.has(print(call)) || !this.mayLeadToUnheld(call)) return;
    this.seen.add(print(call));
    for (const rule of this.policy.rulesFor(call.name.text, call.args.length)) {
      const conditions = applied(rule, call, this.policy.types);
      if (conditions) this.visits.push([conditions, rule.span]);
    }
  }

  private mayLeadToUnheld({ name, args }: Call): boolean {
    return this.policy.rulesReachedFrom(name.text, args.length).some(({ span }) => this.unheld.has(span));
  }
}
