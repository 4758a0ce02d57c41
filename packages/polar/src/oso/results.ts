import { read } from '../library/compile/goal.js';
import { bindingsOf, openTestsOf, type Search } from '../library/answers.js';
import { toHost, unboundIn } from '../library/solve/convert.js';
import type { Machine } from '../library/solve/machine.js';
import { neverBound, type Suspension } from '../library/solve/suspension.js';
import { deref, dictOf, type Dict, type LogicVariable } from '../library/values/terms.js';
import { UnexpectedExpressionError } from './errors.js';
import { Variable } from './terms.js';

/** What an answer says of a variable that has tests but no value. Only given with `acceptExpression`. */
class Expression {
  constructor(
    readonly operator: string,
    readonly args: readonly unknown[],
  ) {}
}

class Pattern {
  readonly fields: Dict = dictOf([]);
  constructor(readonly tag: string) {}
}

const COMPARISONS = { '==': 'Eq', '!=': 'Neq', '<': 'Lt', '<=': 'Leq', '>': 'Gt', '>=': 'Geq' };

/** The current answer of a search, as `oso` gives it. */
export function resultOf(search: Search, acceptExpression: boolean): Map<string, unknown> {
  const { machine, variables } = search;
  const names = new Map([...variables].toReversed().map(([name, term]) => [deref(term), name]));
  const nameOf = (variable: LogicVariable): string =>
    names.get(variable) ?? names.set(variable, `_${names.size}`).get(variable)!;

  const unreported = new Set(openTestsOf(machine));
  const bindings = bindingsOf(search, (variable) => {
    const tests = testsReachedFrom(variable, machine);
    if (tests.length === 0) return new Variable(nameOf(variable));
    if (!acceptExpression) throw unexpectedExpression(tests[0]!);
    const show = (term: unknown): unknown =>
      toHost(term, machine, (v) => new Variable(v === variable ? '_this' : nameOf(v)));
    for (const test of tests) unreported.delete(test);
    return new Expression(
      'And',
      tests.map((test) => expressionOf(test, show)),
    );
  });
  for (const test of unreported) throw neverBound(test);
  return new Map(bindings);
}

/** The open tests of a variable, and those of the variables that they mention. */
function testsReachedFrom(start: LogicVariable, machine: Machine): Suspension[] {
  const tests = new Set<Suspension>();
  const variables = new Set([start]);
  for (const { waiting = [] } of variables) {
    for (const test of waiting.filter(({ isOpen }) => isOpen)) {
      tests.add(test);
      for (const variable of unboundIn(termsOf(test), machine)) variables.add(variable);
    }
  }
  return [...tests];
}

/** A waiting goal's arguments, then its result if it has one. */
function termsOf({ goal, slots }: Suspension): unknown[] {
  return [...goal.args, ...('to' in goal && 'unify' in goal.to ? [goal.to.unify] : [])].map((arg) => read(arg, slots));
}

function expressionOf(test: Suspension, show: (term: unknown) => unknown): Expression {
  const { goal } = test;
  const [first, second, third] = termsOf(test).map(show);
  switch (goal.kind) {
    case 'isa':
      return new Expression('Isa', [first, new Pattern(goal.type.name)]);
    case 'compare':
      return new Expression(COMPARISONS[goal.operator], [first, second]);
    case 'each':
      return new Expression('In', [second, first]);
    case 'lookup':
    case 'field':
      return new Expression('Unify', [third, new Expression('Dot', [first, second])]);
    default:
      throw neverBound(test);
  }
}

function unexpectedExpression(test: Suspension): Error {
  const { code, message } = neverBound(test);
  return new UnexpectedExpressionError(code, message);
}
