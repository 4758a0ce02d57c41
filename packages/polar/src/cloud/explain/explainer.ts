import { PolicyError } from '../../errors/policy-error.js';
import { RequestError } from '../../errors/request-error.js';
import { DecisiveQueue } from '../../explain/decisive-queue.js';
import { draft, EXPLANATION_LIMITS, oneLine, type Draft, type Explanation } from '../../explain/explanation.js';
import type { Value } from '../../facts/fact.js';
import type { Call, Condition } from '../../syntax/ast.js';
import { Source, type Span } from '../../syntax/source.js';
import { showFact } from '../show-value.js';
import { conjunctsOf, print, termOf } from './conditions.js';
import { Oracle, type Evidence, type Subject } from './oracle.js';
import { applied, waysThrough } from './ways.js';

/** Where a node stands in the tree. */
interface Position {
  readonly depth: number;
  readonly isDecisive: boolean;
}

interface PendingCall extends Position {
  readonly node: Draft;
  readonly call: Call;
}

const MOST_WORK = 200_000;
const QUESTION: Span = { source: new Source('<query>', ''), start: 0, end: 0 };

/** Builds one explanation. */
export class Explainer {
  private readonly oracle: Oracle;
  private readonly pending = new DecisiveQueue<PendingCall>();
  private readonly explained = new Set<string>();
  private size = 0;
  private truncated = false;

  constructor(
    private readonly subject: Subject,
    evidence: Evidence,
  ) {
    // One moment for the whole tree, or a lease could end between a rule and its conditions.
    this.oracle = new Oracle(subject, { ...evidence, now: evidence.now ?? Math.floor(Date.now() / 1000) });
  }

  async ofCheck(actor: Value, action: string, resource: Value): Promise<Explanation> {
    const args = [actor, action, resource].map((value) => termOf(value, QUESTION));
    const call: Call = { kind: 'call', name: { text: 'allow', span: QUESTION }, args, keywords: [], span: QUESTION };
    return this.explain(call, await this.oracle.decide(actor, action, resource));
  }

  async ofCondition(condition: Condition): Promise<Explanation> {
    return this.explain(condition, (await this.oracle.solve([condition])).length > 0);
  }

  private async explain(condition: Condition, allowed: boolean): Promise<Explanation> {
    const root = await this.node(condition, allowed, { depth: 0, isDecisive: true });
    for (const call of this.pending) await this.expand(call);
    return { allowed, truncated: this.truncated, root };
  }

  private async node(condition: Condition, holds: boolean, position: Position): Promise<Draft> {
    const { kind, span } = condition;
    const isComposite = kind === 'and' || kind === 'or' || kind === 'not';
    const shownAs = kind === 'call' || kind === 'not' ? kind : isComposite ? 'or' : 'test';
    const node = this.add(shownAs, print(condition), holds, span === QUESTION ? undefined : span);
    if (kind === 'call') this.pending.add({ ...position, node, call: condition });
    if (!isComposite) return node;

    const inner = kind === 'not' ? condition.operand : condition;
    for (const branch of inner.kind === 'or' ? inner.operands : [inner]) {
      const first = node.children.length;
      await this.addWays(node, conjunctsOf(branch), position, (each) =>
        this.add('and', print(branch), each, branch.span),
      );
      // A branch of one condition needs no `and` around it.
      const ways = node.children.splice(first);
      node.children.push(...ways.map((way) => (branch.kind !== 'and' && way.children[0]) || way));
    }
    return node;
  }

  private async expand({ node, call, depth, isDecisive }: PendingCall): Promise<void> {
    const rules = this.subject.policy.rulesFor(call.name.text, call.args.length);
    const key = `${node.holds} ${print(call)}`;
    if (rules.length > 0 && this.explained.has(key)) return void (node.omitted = 'repeated');
    if (depth >= EXPLANATION_LIMITS.depth || this.isFull) return this.cutShort(node);
    this.explained.add(key);

    const facts = node.holds ? await this.oracle.factsFor(call) : [];
    if (facts.length > EXPLANATION_LIMITS.ways) this.cutShort(node);
    node.children.push(
      ...facts.slice(0, EXPLANATION_LIMITS.ways).map((fact) => this.add('fact', showFact(fact), true)),
    );
    for (const rule of rules) {
      const conditions = applied(rule, call, this.subject.policy.types);
      if (!conditions) continue;
      const wayOf = (holds: boolean): Draft => this.add('rule', oneLine(rule.span), holds, rule.span);
      await this.addWays(node, conditions, { depth: depth + 1, isDecisive }, wayOf);
    }
  }

  private async addWays(
    parent: Draft,
    conditions: readonly Condition[],
    { depth, isDecisive }: Position,
    wayOf: (holds: boolean) => Draft,
  ): Promise<void> {
    if (this.isFull) return this.cutShort(parent);
    const ways = await waysThrough(conditions, this.oracle, EXPLANATION_LIMITS.ways).catch(messageOf);
    if (typeof ways === 'string') return void parent.children.push({ ...wayOf(false), error: ways });

    const shouldHold = parent.holds !== (parent.kind === 'not');
    // A call that failed for values of the wanted type may hold for others, which are beside the point.
    for (const holds of shouldHold ? [true, false] : [false]) {
      const alike = ways.filter((way) => way.holds === holds);
      if (alike.length > EXPLANATION_LIMITS.ways) this.cutShort(parent);
      for (const way of alike.slice(0, EXPLANATION_LIMITS.ways)) {
        if (this.isFull) return this.cutShort(parent);
        const node = wayOf(holds);
        parent.children.push(node);
        for (const condition of way.conditions) {
          const verdict = holds || (condition !== way.fruitless && (await this.verdictOn(condition)));
          // That a value has the type it was looked up by is no news.
          if (verdict === true && condition.kind === 'matches') continue;
          const position = { depth, isDecisive: isDecisive && holds === shouldHold && verdict === holds };
          if (typeof verdict === 'boolean') node.children.push(await this.node(condition, verdict, position));
          else node.children.push({ ...this.add('test', print(condition), false, condition.span), error: verdict });
        }
      }
    }
  }

  private verdictOn(condition: Condition): Promise<boolean | string> {
    return this.oracle.solve([condition]).then((solutions) => solutions.length > 0, messageOf);
  }

  private add(...parts: Parameters<typeof draft>): Draft {
    this.size++;
    return draft(...parts);
  }

  private get isFull(): boolean {
    return this.size >= EXPLANATION_LIMITS.nodes || this.oracle.work >= MOST_WORK;
  }

  private cutShort(node: Draft): void {
    node.omitted = 'limit';
    this.truncated = true;
  }
}

/** An explanation tries more than a check does, and what that raises is part of it. An outage is still an error. */
function messageOf(error: unknown): string {
  if (error instanceof PolicyError || error instanceof RequestError) return error.message.split('\n', 1)[0]!;
  throw error;
}
