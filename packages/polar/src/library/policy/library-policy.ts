import { declare, namesOf, UNIONS, type Declarations } from '../../blocks/declarations.js';
import { expandShorthand } from '../../blocks/shorthand.js';
import { memoize } from '../../collections.js';
import { diagnose, quote, type Diagnostic } from '../../errors/diagnostic.js';
import { didYouMean } from '../../errors/near-miss.js';
import { PolicyError } from '../../errors/policy-error.js';
import type { Name, Program, Rule } from '../../syntax/ast.js';
import { nodesOfRule, singletonsOf, variablesOfRule, type Syntax } from '../../syntax/variables.js';
import type { Registry } from '../values/registry.js';
import { TypeTest } from '../values/type-test.js';
import { checkRuleTypes } from './rule-types.js';

const ENTRY_RULES = ['allow', 'allow_field', 'allow_request'];

/** A library policy, with its shorthand written out and its load-time checks passed. */
export class LibraryPolicy {
  readonly warnings: Diagnostic[] = [];
  readonly declarations: Declarations;
  /** In source order, with those of the blocks last. */
  readonly rulesByName = new Map<string, Rule[]>();
  readonly usesCut: boolean;

  constructor(
    readonly program: Program,
    readonly registry: Registry,
  ) {
    this.declarations = declare(program.blocks);
    for (const { name, relations } of program.blocks) {
      this.requireClass(name);
      for (const { value } of relations) if (!UNIONS.includes(value.text)) this.requireClass(value);
    }

    const rules = [...program.rules, ...expandShorthand(program.blocks, this.declarations, 'library')];
    for (const rule of rules) memoize(this.rulesByName, rule.name.text, () => []).push(rule);
    for (const rule of program.rules) this.checkSingletons(rule);
    checkRuleTypes(program, rules, this.declarations, (name) => this.typeNamed(name));

    const nodes = rules.flatMap(nodesOfRule);
    for (const node of nodes) {
      if (node.kind === 'call' && !this.rulesByName.has(node.name.text)) throw this.undefinedRule(node.name);
    }
    this.usesCut = nodes.some((node) => node.kind === 'cut');
    this.warnOfLikelySlips(nodes);
  }

  typeNamed(name: string): TypeTest | undefined {
    return TypeTest.named(name, this.registry, this.declarations);
  }

  /** The actions that the policy names for the types that `fits`: declared permissions, then those in rules' heads. */
  namedActions(fits: (type: TypeTest) => boolean): string[] {
    const applies = (name: string): boolean => {
      const type = this.typeNamed(name);
      return type !== undefined && fits(type);
    };
    const declared = [...this.declarations.types].filter(([name]) => applies(name));
    const inRules = ['allow', 'has_permission']
      .flatMap((name) => this.rulesByName.get(name) ?? [])
      .flatMap(({ parameters: [, action, resource] }) => {
        const type = resource?.specializer;
        if (action?.term.kind !== 'literal' || (type?.kind === 'class' && !applies(type.name))) return [];
        return typeof action.term.value === 'string' ? action.term.value : [];
      });
    return [...new Set([...declared.flatMap(([, { members }]) => namesOf(members, 'permission')), ...inRules])];
  }

  undefinedRule({ text, span }: Name): PolicyError {
    const hint =
      didYouMean(text, this.rulesByName.keys()) ?? "define it; to read it from facts, use `dialect: 'cloud'`";
    return new PolicyError('undefined_rule', `there is no rule called ${quote(text)}`, span, hint);
  }

  unregisteredClass({ text, span }: Name): PolicyError {
    const hint = didYouMean(text, this.registry.classes.keys()) ?? 'register it before loading the policy';
    return new PolicyError('unregistered_class', `${quote(text)} is not a registered class`, span, hint);
  }

  private requireClass(name: Name): void {
    if (!this.registry.classes.has(name.text)) throw this.unregisteredClass(name);
  }

  private checkSingletons(rule: Rule): void {
    const singleton = singletonsOf(rule).find(({ name }) => !this.registry.constants.has(name));
    if (!singleton) return;
    const { name, span } = singleton;
    const others = variablesOfRule(rule).map((each) => each.name);
    const hint =
      didYouMean(name, others) ??
      didYouMean(name, this.registry.constants.keys()) ??
      `write \`_${name}\` if that is meant`;
    throw new PolicyError('singleton_variable', `${quote(name)} is used only once, so it matches anything`, span, hint);
  }

  private warnOfLikelySlips(nodes: readonly Syntax[]): void {
    const { ambiguities, blocks, rules } = this.program;
    const warn = (...parts: Parameters<typeof diagnose>): void => void this.warnings.push(diagnose(...parts));

    for (const node of nodes) {
      if (node.kind !== 'class' || this.typeNamed(node.name)) continue;
      const { hint } = this.unregisteredClass({ text: node.name, span: node.span });
      warn('unknown_type', `${quote(node.name)} is not a registered class`, node.span, hint);
    }
    for (const span of ambiguities)
      warn('ambiguous_precedence', '`and` binds tighter than `or`', span, 'add parentheses');

    const first = (rules[0] ?? blocks[0])?.name;
    if (first && !ENTRY_RULES.some((name) => this.rulesByName.has(name))) {
      warn('missing_allow', 'the policy has no `allow` rule, so asking it is an error', first.span);
    }
    const longhand = rules.flatMap(nodesOfRule);
    if (blocks[0] && !longhand.some((node) => node.kind === 'call' && node.name.text === 'has_permission')) {
      const hint = 'add `allow(actor, action, resource) if has_permission(actor, action, resource);`';
      warn('unused_blocks', 'no rule calls `has_permission`, so the blocks grant nothing', blocks[0].name.span, hint);
    }
  }
}
