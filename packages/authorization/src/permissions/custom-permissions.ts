import type { Authentication } from '../../../authentication/src/index.js';
import { andThen, ConfigurationError, type Awaitable } from '../../../polar/src/index.js';
import { RuleError } from '../decisions/rule-error.js';
import type { Environment } from '../expressions/environment.js';
import { mapInTurn } from '../expressions/evaluation.js';
import { isMissing, truthOf, UNKNOWN } from '../expressions/values/logic.js';
import { isId, Reference, type Permissions } from './permissions.js';

type Answer = Awaitable<boolean | null | undefined>;

/**
 * Answers `hasPermission` in place of a policy. Write either method or both. They are also asked about the anonymous
 * caller, but never about a missing target or id. Return nothing for "unknown", which `not` cannot turn into a grant.
 */
export interface PermissionEvaluator {
  /** Answers `hasPermission(target, permission)`. */
  hasPermission?(authentication: Authentication, target: unknown, permission: string): Answer;
  /** Answers `hasPermission(id, type, permission)`. The id is always given as a string. */
  hasPermissionById?(authentication: Authentication, id: string, type: string, permission: string): Answer;
}

/** An evaluator, or the class of a provider that is one. */
export type PermissionEvaluatorOption =
  PermissionEvaluator | (abstract new (...dependencies: never[]) => PermissionEvaluator);

export class CustomPermissions implements Permissions {
  private readonly evaluator: () => PermissionEvaluator;

  constructor(option: PermissionEvaluatorOption, provider: Environment['provider']) {
    const shape = (typeof option === 'function' ? option.prototype : option) as PermissionEvaluator | undefined;
    if (typeof shape?.hasPermission !== 'function' && typeof shape?.hasPermissionById !== 'function') {
      throw new ConfigurationError('permissionEvaluator needs a hasPermission or a hasPermissionById method');
    }
    this.evaluator = typeof option === 'function' ? provider(option) : () => option;
  }

  hasPermission(authentication: Authentication, target: unknown, permission: string): Awaitable<boolean | undefined> {
    const problem = this.whyUnanswerable(target instanceof Reference);
    if (problem) throw new RuleError('rule_failed', problem);
    return andThen(this.ask(authentication, target, permission), (answer) => {
      const truth = truthOf(answer);
      return truth === UNKNOWN ? undefined : truth;
    });
  }

  hasPermissionOnEach(
    authentication: Authentication,
    targets: readonly unknown[],
    permission: string,
  ): Awaitable<boolean[]> {
    return mapInTurn(targets, (target) => andThen(this.hasPermission(authentication, target, permission), Boolean));
  }

  hides(): boolean {
    return false;
  }

  whyNeverGranted(): undefined {
    return undefined;
  }

  whyUnanswerable(byId: boolean): string | undefined {
    const method = byId ? 'hasPermissionById' : 'hasPermission';
    if (typeof this.evaluator()[method] === 'function') return undefined;
    return `with ${byId ? 'three' : 'two'} arguments, hasPermission needs a ${method} method on the permissionEvaluator`;
  }

  private ask(authentication: Authentication, target: unknown, permission: string): Answer {
    if (isMissing(target)) return undefined;
    if (!(target instanceof Reference)) return this.evaluator().hasPermission!(authentication, target, permission);
    const { id, type } = target;
    return isId(id) ? this.evaluator().hasPermissionById!(authentication, String(id), type, permission) : undefined;
  }
}
