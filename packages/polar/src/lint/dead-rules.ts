import { diagnose, quote, type Diagnostic } from '../errors/diagnostic.js';
import type { Condition, Rule } from '../syntax/ast.js';
import { conditionsOf, Reasoner } from './reasoner.js';
import { deniesItself } from './self-denial.js';
import { ANYTHING, type World } from './world.js';

/** The rules that no data can make hold. */
export function findDeadRules(world: World): Diagnostic[] {
  const reasoner = new Reasoner(world);
  return world.rules.flatMap((rule) => {
    if (!reasoner.mayEnter(rule)) {
      const problem = 'this rule can never hold: no arguments fit its head';
      return diagnose('never_holds', problem, rule.name.span, 'a name that stands twice is one value; check the types');
    }
    const obstacle = reasoner.obstacleIn(rule);
    // `false` is how a rule is switched off, or a name defined, on purpose.
    if (!obstacle || (obstacle.kind === 'truth' && obstacle.term.kind === 'literal')) return [];
    const [reason, hint] = describe(obstacle, rule, reasoner);
    return diagnose('never_holds', `this rule can never hold: ${reason}`, obstacle.span, hint);
  });
}

function describe(obstacle: Condition, rule: Rule, reasoner: Reasoner): [reason: string, hint: string] {
  if (obstacle.kind === 'in' && obstacle.left.kind === 'variable' && obstacle.span === rule.span) {
    return [`the block declares no ${obstacle.left.name}s`, `add \`${obstacle.left.name}s = [...];\` to it`];
  }
  if (obstacle.kind === 'or') return ['none of these alternatives can', 'check them against the rest of the rule'];
  const conditions = conditionsOf(rule);
  if (obstacle.kind !== 'call' || deniesItself(conditions.slice(0, conditions.indexOf(obstacle) + 1))) {
    return ['this is false, or contradicts what comes before it', 'correct it, or write `or` if either will do'];
  }

  const { name, args } = obstacle;
  if (reasoner.world.rulesFor(name.text, args.length).length === 0) {
    return [`no rule called ${quote(name.text)} takes this number of arguments`, 'correct the call, or add that rule'];
  }
  const anything = args.map(() => ANYTHING);
  if (reasoner.mayHold(name.text, anything)) {
    return [`no rule for ${quote(name.text)} can hold for these arguments`, 'correct them, or add a rule that fits'];
  }
  return [`no rule for ${quote(name.text)} can`, 'correct those; rules that call themselves need one that does not'];
}
