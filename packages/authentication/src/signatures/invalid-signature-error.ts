import { AuthenticationError } from '../errors/authentication-errors.js';

/** A request's signature is missing, wrong, stale or spent, or leaves part of the request out. */
export class InvalidSignatureError extends AuthenticationError {
  constructor(reason: string, options?: ErrorOptions) {
    super('invalid_signature', reason, options);
  }
}
