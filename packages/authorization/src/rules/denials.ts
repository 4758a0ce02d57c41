import { andThen, type Awaitable } from '../../../polar/src/index.js';
import { AccessDeniedError } from '../decisions/access-denied-error.js';
import type { Decision } from '../decisions/decision.js';
import { mapInTurn, type Evaluation } from '../expressions/evaluation.js';
import type { Permissions } from '../permissions/permissions.js';

/** The error for a denial that no fallback answers. */
export function denialError(
  { authentication, refusals }: Evaluation,
  decision: Decision,
  permissions: Permissions | undefined,
): Awaitable<AccessDeniedError> {
  if (!authentication.authenticated) return new AccessDeniedError(401, decision);
  const hidden = mapInTurn(refusals ?? [], ({ target, permission }) =>
    permissions?.hides(authentication, target, permission),
  );
  return andThen(hidden, (answers) => new AccessDeniedError(answers.includes(true) ? 404 : 403, decision));
}
