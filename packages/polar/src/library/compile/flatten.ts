import type * as Ast from '../../syntax/ast.js';
import { countByName, variablesOf, variablesOfRule } from '../../syntax/variables.js';
import type { LibraryPolicy } from '../policy/library-policy.js';
import { isComputed, TermFlattener } from './flatten-terms.js';
import { inSlot, type Goal } from './goal.js';
import { Scope } from './scope.js';

export interface FlatRule {
  readonly head: readonly Goal[];
  readonly body: readonly Goal[];
}

/** Flattens a rule. `settled` marks the parameters whose class or literal the dispatch has already tested. */
export function flattenRule(rule: Ast.Rule, settled: readonly boolean[], policy: LibraryPolicy): FlatRule {
  const flattener = new Flattener(rule, policy);
  return { head: flattener.head(settled), body: flattener.body() };
}

/** Flattens a query whose `variables` come in the first slots. Those not in `given` start out as new. */
export function flattenQuery(
  body: Ast.Condition,
  variables: readonly Ast.Variable[],
  given: ReadonlyMap<string, unknown>,
  policy: LibraryPolicy,
): Goal[] {
  const { span } = body;
  const parameters = variables.map((term) => ({ term, specializer: undefined }));
  const flattener = new Flattener({ name: { text: 'query', span }, parameters, body, span }, policy);
  flattener.head([]);
  for (const { name } of variables) if (!given.has(name)) flattener.scope.markUnused(name);
  return flattener.body();
}

export class Flattener {
  readonly scope: Scope;
  private readonly terms: TermFlattener;
  private readonly totalUses: ReadonlyMap<string, number>;
  private readonly postponed: NonNullable<TermFlattener['postponed']> = [];
  private barrier: number | undefined = undefined;

  constructor(
    private readonly rule: Ast.Rule,
    policy: LibraryPolicy,
  ) {
    this.scope = new Scope(policy.registry.constants, rule.parameters.length);
    this.terms = new TermFlattener(this.scope, policy);
    this.totalUses = countByName(variablesOfRule(rule));
  }

  head(settled: readonly boolean[]): Goal[] {
    const { scope, terms } = this;
    terms.postponed = this.postponed;
    this.rule.parameters.forEach(({ term, specializer }, slot) => {
      if (term.kind === 'variable' && scope.isNew(term)) scope.adopt(term, slot);
      else if (term.kind !== 'literal' || !settled[slot]) {
        this.add({ kind: 'copy', args: [inSlot(slot)], to: terms.destination(term), span: term.span });
      }
      if (specializer && !settled[slot]) terms.match(inSlot(slot), specializer);
    });
    terms.postponed = undefined;
    return scope.goals.splice(0);
  }

  body(): Goal[] {
    return [...this.conditions(), ...this.lookupsInHead()];
  }

  conditions(): Goal[] {
    if (this.rule.body) this.condition(this.rule.body);
    return this.scope.goals.splice(0);
  }

  /** They come last, since the conditions may be what gives them their targets. */
  lookupsInHead(): Goal[] {
    for (const [term, placeholder] of this.postponed) this.terms.produce(term, () => ({ unify: placeholder }));
    return this.scope.goals.splice(0);
  }

  protected branch(condition: Ast.Condition, isNegated?: boolean): Goal[] {
    return this.scope.branch(() => this.condition(condition), isNegated);
  }

  protected condition(condition: Ast.Condition): void {
    const { scope, terms } = this;
    const { span } = condition;
    switch (condition.kind) {
      case 'and':
        return condition.operands.forEach((operand) => this.condition(operand));
      case 'or':
        for (const variable of this.sharedVariablesOf(condition)) scope.prepare(variable);
        return this.add({
          kind: 'or',
          branches: condition.operands.map((each) => this.branch(each)),
        });
      case 'not':
        return this.negation(condition.operand, condition);
      case 'forall': {
        const counterexample: Ast.Condition = { kind: 'not', operand: condition.test, span };
        return this.negation({ kind: 'and', operands: [condition.each, counterexample], span }, condition);
      }
      case 'call':
        return this.add({ kind: 'call', name: condition.name, args: terms.arguments(condition), span });
      case 'assign':
        this.add({ kind: 'unbound', args: [terms.operand(condition.left)], span });
        return this.unification(condition.left, condition.right);
      case 'unify':
        return this.unification(condition.left, condition.right);
      case 'in': {
        const args = [terms.operand(condition.right)];
        return this.add({ kind: 'each', args, to: terms.destination(condition.left), span });
      }
      case 'compare':
        return this.add({ ...condition, args: terms.operands([condition.left, condition.right]) });
      case 'matches':
        return terms.match(terms.operand(condition.term), condition.pattern);
      case 'truth':
        return this.add({ kind: 'truth', args: [terms.operand(condition.term)], span });
      case 'print':
        return this.add({ kind: 'print', args: terms.operands(condition.args), span });
      case 'cut':
        return this.add({ kind: 'cut', barrier: this.barrier, span });
      case 'debug':
    }
  }

  /** The side that is computed, or else already known, delivers its value straight to the other. */
  private unification(left: Ast.Term, right: Ast.Term): void {
    const { terms } = this;
    if (isComputed(left) && isComputed(right)) {
      const unify = terms.operand(left);
      return terms.produce(right, () => ({ unify }));
    }
    const isLeftKnown = isComputed(left) || (right.kind === 'variable' && this.scope.isNew(right));
    const [from, to] = isLeftKnown ? [left, right] : [right, left];
    terms.produce(from, () => terms.destination(to));
  }

  private negation(negated: Ast.Condition, whole: Ast.Condition): void {
    const { scope } = this;
    const shared = this.sharedVariablesOf(whole);
    // A variable that first appears here means "there is none"; one from before is waited for while it is unbound.
    const awaited = shared.filter(({ name }) => scope.isUsed(name));
    for (const variable of shared) scope.prepare(variable);
    const args = awaited.map((variable) => scope.operand(variable));

    const [outer, barrier] = [this.barrier, scope.temporary()];
    this.barrier = barrier;
    const body = this.branch(negated, true);
    this.barrier = outer;
    this.add({ kind: 'not', body, barrier, args, span: whole.span });
  }

  private sharedVariablesOf(condition: Ast.Condition): Ast.Variable[] {
    const inside = variablesOf(condition).filter(({ name }) => !this.scope.isConstant(name));
    const uses = countByName(inside);
    const distinct = new Map(inside.map((variable) => [variable.name, variable]));
    return [...distinct.values()].filter(({ name }) => uses.get(name)! < this.totalUses.get(name)!);
  }

  protected add(goal: Goal): void {
    this.scope.goals.push(goal);
  }
}
