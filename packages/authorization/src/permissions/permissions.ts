import type { Authentication } from '../../../authentication/src/index.js';
import type { Awaitable } from '../../../polar/src/index.js';

/** The target of `hasPermission(id, type, permission)`. */
export class Reference {
  constructor(
    readonly type: string,
    readonly id: unknown,
  ) {}
}

/**
 * Answers `hasPermission`, whose target is an object or a `Reference`.
 * An answer is `undefined` when there is nobody, or nothing, to ask about; `not` cannot turn that into a grant.
 */
export interface Permissions {
  hasPermission(authentication: Authentication, target: unknown, permission: string): Awaitable<boolean | undefined>;

  /** Those of the same answers that are grants, for many targets at once. */
  hasPermissionOnEach(
    authentication: Authentication,
    targets: readonly unknown[],
    permission: string,
  ): Awaitable<boolean[]>;

  /** Whether a caller who was refused `permission` on `target` must not learn that it exists. */
  hides(authentication: Authentication, target: unknown, permission: string): Awaitable<boolean>;

  /** Why a literal type or permission can only be a mistake, if it is one. */
  whyNeverGranted(type: string | undefined, permission?: string): string | undefined;

  /** Notes the literals of the rule at `where`, so that a reload cannot take them away. */
  relyOn?(where: string, type: string | undefined, permission: string | undefined): void;

  /** Why this form of the question cannot be asked at all, if it cannot. */
  whyUnanswerable?(byId: boolean): string | undefined;
}

export function isId(id: unknown): id is string | number | bigint {
  return (typeof id === 'string' && id !== '') || typeof id === 'bigint' || Number.isSafeInteger(id);
}
