import { conjunctsOf } from '../cloud/explain/conditions.js';
import { showValue } from '../cloud/show-value.js';
import { memoize } from '../collections.js';
import type { Condition, Rule } from '../syntax/ast.js';
import { Assumptions } from './assumptions.js';
import { deniesItself } from './self-denial.js';
import { ANYTHING, type Possible, type World } from './world.js';

interface Question {
  readonly name: string;
  readonly args: readonly Possible[];
  mayHold: boolean;
  /** Those that failed while this did, and deserve another try if it stops. */
  readonly askers: Set<Question>;
}

type Ask = (name: string, args: readonly Possible[]) => boolean;

/** Rules tried. Past it everything is taken to be possible, so a huge policy loses warnings and gains none. */
const MOST_WORK = 500_000;

/** Finds what cannot hold, whatever the data. "No" is a proof; "yes" only means that it found none. */
export class Reasoner {
  private readonly questions = new Map<string, Question>();
  private work = 0;

  constructor(readonly world: World) {}

  /** A least fixpoint, so that rules which only lead to one another give nothing. */
  mayHold(name: string, args: readonly Possible[]): boolean {
    const pending = new Set<Question>();
    const root = this.questionFor(name, args, pending);
    for (const question of pending) {
      pending.delete(question);
      question.mayHold ||= this.attempt(question, (...call) => {
        const callee = this.questionFor(...call, pending);
        callee.askers.add(question);
        return callee.mayHold;
      });
      if (question.mayHold) for (const asker of question.askers) if (!asker.mayHold) pending.add(asker);
    }
    return root.mayHold;
  }

  /** Whether some arguments fit all of its parameters. */
  mayEnter(rule: Rule): boolean {
    return this.entering(rule, []).isConsistent;
  }

  /** The first condition with which the rule can no longer hold, if there is one. */
  obstacleIn(rule: Rule): Condition | undefined {
    const conditions = conditionsOf(rule);
    const holdsUpTo = (end: number): boolean =>
      this.mayAllHold(conditions.slice(0, end), this.entering(rule, []), (...call) => this.mayHold(...call));
    return holdsUpTo(conditions.length) ? undefined : conditions.find((_, i) => !holdsUpTo(i + 1));
  }

  /** What the rule itself says of its arguments. */
  headOf(rule: Rule): Possible[] {
    const assumptions = this.entering(rule, []);
    for (const condition of conditionsOf(rule)) assumptions.assume(condition);
    return rule.parameters.map(({ term, specializer }) => {
      const { types, values } = assumptions.about(term);
      return { types: specializer?.kind === 'class' ? types & this.world.typesOf(specializer.name) : types, values };
    });
  }

  private questionFor(name: string, args: readonly Possible[], pending: Set<Question>): Question {
    const key = JSON.stringify([name, ...args.map(({ types, values }) => [String(types), values?.map(showValue)])]);
    return memoize(this.questions, key, () => {
      const mayHold = this.world.mayBeFact(name, args.length);
      const question = { name, args, mayHold, askers: new Set<Question>() };
      pending.add(question);
      return question;
    });
  }

  private attempt({ name, args }: Question, ask: Ask): boolean {
    return this.world
      .rulesFor(name, args.length)
      .some((rule) => ++this.work > MOST_WORK || this.mayAllHold(conditionsOf(rule), this.entering(rule, args), ask));
  }

  private entering({ parameters }: Rule, args: readonly Possible[]): Assumptions {
    const assumptions = new Assumptions(this.world);
    parameters.forEach((parameter, i) => assumptions.pass(args[i] ?? ANYTHING, parameter));
    return assumptions;
  }

  private mayAllHold(conditions: readonly Condition[], assumptions: Assumptions, ask: Ask): boolean {
    for (const condition of conditions) if (assumptions.isConsistent) assumptions.assume(condition);
    if (!assumptions.isConsistent || deniesItself(conditions)) return false;
    return conditions.every((condition) => {
      if (condition.kind === 'or') {
        return condition.operands.some((branch) => this.mayAllHold(conjunctsOf(branch), assumptions.copy(), ask));
      }
      if (condition.kind !== 'call') return true;
      const args = condition.args.map((arg) => assumptions.about(arg)).map(({ types, values }) => ({ types, values }));
      return ask(condition.name.text, args);
    });
  }
}

export function conditionsOf({ body }: Rule): readonly Condition[] {
  return body ? conjunctsOf(body) : [];
}
