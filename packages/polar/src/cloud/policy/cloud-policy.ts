import { declare, type Declarations, type Member } from '../../blocks/declarations.js';
import { expandShorthand } from '../../blocks/shorthand.js';
import { groupBy, memoize } from '../../collections.js';
import { diagnose, quote, type Diagnostic } from '../../errors/diagnostic.js';
import { Symbols } from '../../facts/symbols.js';
import type { TypeTable } from '../../facts/type-table.js';
import type { Program, Rule } from '../../syntax/ast.js';
import { parseProgram } from '../../syntax/parse.js';
import { Source } from '../../syntax/source.js';
import { callsIn, headVariablesOf, singletonsOf } from '../../syntax/variables.js';
import { checkRelationOrder, findMisspelledFacts } from './check-uses.js';
import { checkBindings, checkSingletons } from './check-variables.js';
import type { Predicate } from './clause.js';
import { collectTypes, declaredTypeOf } from './collect-types.js';
import { Domain } from './domain.js';
import { FactShapes } from './fact-shapes.js';
import { FormulaReader, type Definition } from './formula.js';
import { lower } from './lower.js';
import { findMisspelledAssertions, readTests, type PolicyTest } from './tests.js';
import { usesOf, type Use } from './uses.js';

const DEFAULT_ALLOW = 'allow(actor, action, resource) if has_permission(actor, action, resource);';

const UNDEFINED: Predicate = { clauses: [] };

/** A cloud policy, checked and reduced to clauses. */
export class CloudPolicy {
  readonly warnings: Diagnostic[] = [];
  readonly declarations: Declarations;
  readonly types: TypeTable;
  /** Every value that the policy mentions. Nothing is added after loading. */
  readonly constants: Symbols;
  readonly shapes: FactShapes;
  readonly uses: readonly Use[];
  readonly tests: readonly PolicyTest[];
  readonly predicates = new Map<string, Predicate>();
  /** As they were written, with shorthand spelt out. */
  private readonly rules = new Map<Predicate, Rule[]>();

  constructor(readonly program: Program) {
    this.declarations = declare(program.blocks);
    const rules = [...expandShorthand(program.blocks, this.declarations, 'cloud'), ...program.rules];
    this.types = collectTypes(program, rules, this.declarations, this.warnings);
    this.constants = new Symbols(this.types);
    this.shapes = new FactShapes(this.constants);

    this.uses = rules.flatMap((rule) => usesOf(rule.name.text, rule.name.span, this.define(rule)));
    checkRelationOrder(this.uses, this.admitDeclaredFacts());
    for (const { kind, name, args } of this.uses) {
      if (kind === 'call' || name !== 'allow') this.shapes.admit(name, args);
    }
    if (!rules.some((rule) => rule.name.text === 'allow')) {
      this.define(parseProgram([new Source('<default rule>', DEFAULT_ALLOW)], 'cloud').rules[0]!);
      this.shapes.admit('has_permission', this.shapeOf('Actor', 'String', 'Resource'));
    }
    this.addFactClauses();
    this.tests = readTests(program);
    this.warnOfLikelySlips();
  }

  predicate(name: string, arity: number): Predicate {
    return this.predicates.get(`${name}/${arity}`) ?? UNDEFINED;
  }

  rulesFor(name: string, arity: number): readonly Rule[] {
    return this.rules.get(this.predicate(name, arity)) ?? [];
  }

  /** The rules of that name, and all that they lead to. */
  rulesReachedFrom(name: string, arity: number): Rule[] {
    const reached = new Set(this.rulesFor(name, arity));
    for (const rule of reached) {
      for (const call of callsIn(rule))
        for (const each of this.rulesFor(call.name.text, call.args.length)) reached.add(each);
    }
    return [...reached];
  }

  private definable(name: string, arity: number): Predicate {
    return memoize(this.predicates, `${name}/${arity}`, () => ({ clauses: [] }));
  }

  private define(rule: Rule): Definition {
    if (rule.body) checkBindings(headVariablesOf(rule), rule.body);
    checkSingletons(rule);
    const definition = new FormulaReader(this.constants, 'rule').read(rule.parameters, rule.body, rule.span);
    const predicate = this.definable(rule.name.text, rule.parameters.length);
    const { clauses } = predicate;
    memoize(this.rules, predicate, () => []).push(rule);
    for (const clause of lower(definition, (name, arity) => this.definable(name, arity))) clauses.push(clause);
    return definition;
  }

  /** Admits what blocks and `declare` lines promise, and returns the shapes of the declared relations. */
  private admitDeclaredFacts(): Domain[][] {
    const relations: Domain[][] = [];
    const admit = (member: Member, ...owner: string[]): void => {
      const { kind, name } = member;
      if (kind !== 'relation') return this.shapes.admit(`has_${kind}`, this.shapeOf('Actor', 'String', ...owner));
      const constant = Domain.ofSymbols([this.constants.intern(name.text)], this.constants);
      const shape = [...this.shapeOf(...owner), constant, ...this.shapeOf(member.target.text)];
      this.shapes.declareRelation(name.text, shape);
      relations.push(shape);
    };

    for (const member of this.declarations.global.values()) admit(member);
    for (const [type, { members }] of this.declarations.types) for (const each of members.values()) admit(each, type);
    for (const { name, parameters } of this.program.signatures) {
      this.shapes.admit(name.text, this.shapeOf(...parameters.map((parameter) => declaredTypeOf(parameter).text)));
    }
    return relations;
  }

  /** A predicate is the union of its rules and its facts, so reading the facts is one more clause. */
  private addFactClauses(): void {
    for (const alike of groupBy(this.shapes, ([name, shape]) => `${name}/${shape.length}`)) {
      const [[name, first]] = alike;
      const args = [...first.keys()];
      const domains = args.map((i) => Domain.ofTypes(alike.reduce((all, [, shape]) => all | shape[i]!.types, 0n)));
      this.definable(name, args.length).clauses.unshift({ head: args, goals: [{ kind: 'fact', name, args }], domains });
    }
  }

  private warnOfLikelySlips(): void {
    const declared = this.program.signatures.map((signature) => signature.name.text);
    for (const warning of findMisspelledFacts(this.uses, declared)) this.warnings.push(warning);
    for (const warning of findMisspelledAssertions(this.tests, this.predicates, this.types))
      this.warnings.push(warning);
    for (const { name, span } of this.program.rules.flatMap(singletonsOf)) {
      const hint = `write \`_${name}\` if that is meant`;
      this.warnings.push(diagnose('unused_parameter', `${quote(name)} is never used, so any will do`, span, hint));
    }
  }

  private shapeOf(...typeNames: string[]): Domain[] {
    return typeNames.map((name) => Domain.ofTypes(this.types.fitting(name)));
  }
}
