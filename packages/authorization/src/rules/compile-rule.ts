import { didYouMean } from '../../../polar/src/index.js';
import { kindOf } from '../decisions/rule-error.js';
import { requireAwaiting } from '../expressions/awaited-questions.js';
import { compileExpression, type Expression } from '../expressions/compile-expression.js';
import type { Environment, Site } from '../expressions/environment.js';
import { createRuleContext } from '../expressions/rule-context.js';
import { Mistake } from '../expressions/syntax/mistake.js';
import { isPlainObject } from '../expressions/values/logic.js';
import { isClass } from '../methods/prototypes.js';
import type { Answer, Check, Position } from './check.js';
import { isShadow, RULE_KINDS, SUBJECTS, type Declaration } from './rule-kinds.js';
import type { RuleContext } from './rule.js';

/** The parameters of what a rule guards. Both lookups throw a `Mistake` that says what to do instead. */
export interface Signature {
  readonly parameter: Site['parameter'];
  /** With no name, the only parameter. */
  position(name: string | undefined): Position;
}

/** Throws a `Mistake`, or an `AggregateError` of several. */
export function compileRule(
  declaration: Declaration,
  signature: Signature,
  environment: Environment,
  where: string,
): Check {
  const stage = RULE_KINDS[declaration.kind].stage;
  if (!stage) throw new Mistake('it is not a rule');
  const mistakes: Mistake[] = [];
  const attempt = <T>(compile: () => T): T | undefined => {
    try {
      return compile();
    } catch (error) {
      mistakes.push(...mistakesIn(error));
      return undefined;
    }
  };
  const site = { where, subject: SUBJECTS[stage], parameter: signature.parameter };
  const condition = attempt(() => compileCondition(declaration, site, environment));
  const options = attempt(() => compileOptions(declaration, signature, environment));
  if (!condition || !options) throw new AggregateError(mistakes);
  return { ...condition, ...options, declaration, stage };
}

/** Any other error is a fault, and is thrown on. */
export function mistakesIn(error: unknown): Mistake[] {
  if (error instanceof Mistake) return [error];
  if (error instanceof AggregateError) return error.errors.flatMap(mistakesIn);
  throw error;
}

function compileCondition({ kind, rule }: Declaration, site: Site, environment: Environment): Expression {
  if (kind === 'Secured') return anyAuthority(rule, '', environment);
  if (kind === 'RolesAllowed') return anyAuthority(rule, environment.rolePrefix, environment);
  if (kind === 'PermitAll' || kind === 'DenyAll') {
    const permitsAll = kind === 'PermitAll';
    return { evaluate: () => permitsAll, needsCall: false, permitsAll };
  }
  if (typeof rule === 'string') {
    const expression = compileExpression(rule, site, environment);
    if (Array.isArray(expression)) throw new AggregateError(expression);
    return expression;
  }
  if (typeof rule !== 'function') throw new Mistake(`a rule is an expression or a function, not ${kindOf(rule)}`);
  const decide = rule as (context: RuleContext) => unknown;
  return {
    evaluate: requireAwaiting((evaluation) => decide(createRuleContext(environment, site, evaluation))),
    needsCall: true,
    permitsAll: false,
  };
}

function anyAuthority(names: unknown, prefix: string, environment: Environment): Expression {
  if (!Array.isArray(names) || names.length === 0) {
    throw new Mistake('it needs at least one name; for everybody or nobody, use @PermitAll() or @DenyAll()');
  }
  const wanted = names.map((name: unknown) => {
    if (typeof name !== 'string' || name === '') throw new Mistake('each name must be a non-empty string');
    return prefix + name;
  });
  const holds = environment.holdsAny(wanted);
  return { evaluate: ({ authentication }) => holds(authentication), needsCall: false, permitsAll: false };
}

export function checkOptionNames({ kind, options }: Declaration): void {
  const known = RULE_KINDS[kind].options ?? [];
  if (!isPlainObject(options)) throw new Mistake(`its options must be an object: { ${known.join(', ')} }`);
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new Mistake(
      `unknown option \`${unknown}\`; ${didYouMean(unknown, known) ?? `@${kind} takes ${known.join(', ')}`}`,
    );
  }
}

function compileOptions(
  declaration: Declaration,
  signature: Signature,
  environment: Environment,
): Pick<Check, 'fallback' | 'property' | 'filterTarget'> {
  checkOptionNames(declaration);
  checkShadow(declaration, environment);
  const { kind, options } = declaration;
  const text = (name: 'property' | 'filterTarget'): string | undefined => {
    const value = options[name];
    if (value === undefined || typeof value === 'string') return value;
    throw new Mistake(`\`${name}\` must be a string`);
  };
  return {
    property: text('property'),
    filterTarget: kind === 'PreFilter' ? signature.position(text('filterTarget')) : undefined,
    fallback: 'fallback' in options ? compileFallback(options.fallback, environment) : undefined,
  };
}

function checkShadow(declaration: Declaration, { policy }: Environment): void {
  const { shadow = false } = declaration.options;
  if (typeof shadow !== 'boolean') {
    const example = "process.env.SHADOW === 'true'";
    throw new Mistake(`\`shadow\` must be true or false, not ${kindOf(shadow)}; compare text, as in ${example}`);
  }
  if (isShadow(declaration) && !policy?.logbook) {
    throw new Mistake('a rule in shadow mode is only logged, so it needs the option `policy.log`');
  }
}

export function compileFallback(fallback: unknown, environment: Environment): Answer {
  if (typeof fallback !== 'function') {
    throw new Mistake(`a fallback must be a function or a handler class, not ${kindOf(fallback)}`);
  }
  return callbackOf(fallback, 'handleDenied', environment);
}

/** Users may give a function, an object with `method`, or the class of a provider that has it. */
export function callbackOf(given: object, method: string, environment: Environment): (argument: object) => unknown {
  type Holder = Record<string, (argument: object) => unknown>;
  if (typeof given === 'function' && !isClass(given)) return given as (argument: object) => unknown;
  const holder = (isClass(given) ? environment.provider(given) : () => given) as () => Holder;
  if (typeof holder()[method] !== 'function') {
    throw new Mistake(`${isClass(given) ? given.name : kindOf(given)} needs the method ${method}()`);
  }
  return (argument) => holder()[method]!(argument);
}
