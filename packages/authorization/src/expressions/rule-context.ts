import { underRolePrefix } from '../../../authentication/src/index.js';
import { andThen, type Awaitable } from '../../../polar/src/index.js';
import { RuleError } from '../decisions/rule-error.js';
import { Reference } from '../permissions/permissions.js';
import type { RuleContext } from '../rules/rule.js';
import { watchAnswer } from './awaited-questions.js';
import type { Environment, Site } from './environment.js';
import type { Evaluation } from './evaluation.js';
import { UNKNOWN, type Truth } from './values/logic.js';

export const NO_POLICY = 'hasPermission needs a policy; set the `policy` option, or `permissionEvaluator`';

export function roleAuthority({ rolePrefix }: Environment, role: string): string {
  return role.startsWith(rolePrefix) ? role : rolePrefix + role;
}

/** The target of `hasPermission(target, permission)` or `hasPermission(id, type, permission)`. */
export function permissionTarget(args: readonly unknown[]): unknown {
  if (args.length === 2) return args[0];
  return typeof args[1] === 'string' ? new Reference(args[1], args[0]) : undefined;
}

export function checkPermission(
  { permissions }: Environment,
  evaluation: Evaluation,
  args: readonly unknown[],
): Awaitable<Truth> {
  if (!permissions) throw new RuleError('rule_failed', NO_POLICY);
  const permission = args.at(-1);
  if (typeof permission !== 'string') return UNKNOWN;
  const target = permissionTarget(args);
  return andThen(permissions.hasPermission(evaluation.authentication, target, permission), (granted) => {
    if (granted !== true) (evaluation.refusals ??= []).push({ target, permission });
    return granted ?? UNKNOWN;
  });
}

/** Who is calling, and what they hold. The application's own functions get it first. */
export type CallerContext = Pick<
  RuleContext,
  'authentication' | 'principal' | 'hasRole' | 'hasAuthority' | 'hasPermission'
>;

export function createCallerContext(environment: Environment, evaluation: Evaluation): CallerContext {
  const authentication = underRolePrefix(evaluation.authentication, environment.rolePrefix);
  const hasAuthority = (authority: string): boolean => environment.holdsAny([named(authority)])(authentication);
  const isPermitted = async (question: unknown[]): Promise<boolean> =>
    (await checkPermission(environment, evaluation, question)) === true;
  return {
    authentication,
    principal: authentication.principal,
    hasAuthority,
    hasRole: (role) => hasAuthority(roleAuthority(environment, named(role))),
    hasPermission: (...question: unknown[]) => watchAnswer(isPermitted(question), evaluation),
  };
}

/** What a rule written as a function receives, and what `#root` hands to a bean. */
export function createRuleContext(environment: Environment, site: Site, evaluation: Evaluation): RuleContext {
  const { args, target, subject } = evaluation;
  return Object.assign(
    createCallerContext(environment, evaluation),
    { args, target },
    site.subject && { [site.subject]: subject },
  );
}

/** A `false` for a missing name would let `!hasRole(name)` grant. */
function named(name: unknown): string {
  if (typeof name === 'string' && name !== '') return name;
  throw new RuleError('rule_failed', 'hasRole and hasAuthority need a name');
}
