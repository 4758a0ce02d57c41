import type { Environment } from '../expressions/environment.js';
import { Mistake } from '../expressions/syntax/mistake.js';
import { decides, type Check } from '../rules/check.js';
import { checkOptionNames, compileFallback, compileRule, type Signature } from '../rules/compile-rule.js';
import { isShadow, RULE_KINDS, type Declaration } from '../rules/rule-kinds.js';
import type { AppliedRule } from './declarations.js';
import type { Problems } from './problems.js';
import { isClass } from './prototypes.js';

/** What the decorators on one method or property come to. */
export interface CompiledMember {
  readonly checks: Check[];
  /** Those that are not to be enforced. */
  readonly shadows: Check[];
  /** Gives a check the fallback of `@HandleAuthorizationDenied`, unless it has its own. */
  readonly withHandler: (check: Check) => Check;
  /** Set by `@AuthorizeReturnObject`: the classes that it says the result holds. */
  readonly returns: readonly { readonly prototype: object }[] | undefined;
}

export function compileMember(
  rules: readonly AppliedRule[],
  signatureIn: (prototype: object) => Signature,
  environment: Environment,
  problems: Problems,
): CompiledMember {
  for (const { declaration, rival } of rules) {
    if (rival) problems.add(declaration, { message: clashBetween(declaration, rival) });
  }
  const [handler, returning] = ['HandleAuthorizationDenied', 'AuthorizeReturnObject'].map(
    (kind) => rules.find(({ declaration }) => declaration.kind === kind)?.declaration,
  );
  const fallback = handler && problems.attempt(handler, () => compileFallback(handler.rule, environment));
  const withHandler = (check: Check): Check =>
    fallback && decides(check) && !check.fallback ? { ...check, fallback, rescues: true } : check;

  const checks = rules.flatMap(({ declaration, namedIn }) => {
    if (!RULE_KINDS[declaration.kind].stage) return [];
    const check = problems.attempt(declaration, () =>
      compileRule(declaration, signatureIn(namedIn), environment, problems.where),
    );
    return check ? withHandler(check) : [];
  });
  return {
    checks: checks.filter(({ declaration }) => !isShadow(declaration)),
    shadows: checks.filter(({ declaration }) => isShadow(declaration)),
    withHandler,
    returns: returning && problems.attempt(returning, () => typesIn(returning)),
  };
}

function typesIn(declaration: Declaration): NonNullable<CompiledMember['returns']> {
  checkOptionNames(declaration);
  const { types = [] } = declaration.options;
  if (Array.isArray(types) && types.every(isClass)) return types;
  throw new Mistake('`types` must be a list of classes');
}

function clashBetween({ kind, rule }: Declaration, rival: Declaration): string {
  if (kind !== rival.kind) return `it cannot be in the same place as @${rival.kind}; keep one`;
  return `it is written twice; ${typeof rule === 'string' ? 'join the rules with `and`' : 'keep one'}`;
}
