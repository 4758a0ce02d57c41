import { PortcullisError } from './portcullis-error.js';

/** A denial, as opposed to a failure to decide. */
export class AuthorizationError extends PortcullisError {
  /** @internal */
  static override readonly name: string = 'AuthorizationError';
}

/** The actor may not even read the resource, so should not learn that it exists. Over HTTP this is 404. */
export class NotFoundError extends AuthorizationError {
  /** @internal */
  static override readonly name: string = 'NotFoundError';

  constructor() {
    super('not_found', 'Not found');
  }
}

/** The actor may not do this. Over HTTP this is 403. */
export class ForbiddenError extends AuthorizationError {
  /** @internal */
  static override readonly name: string = 'ForbiddenError';

  constructor() {
    super('forbidden', 'Forbidden');
  }
}
