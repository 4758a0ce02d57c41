import type { RequestErrorCode } from './error-codes.js';
import { PortcullisError } from './portcullis-error.js';

/** A call that the engine cannot answer or carry out as it was made. */
export class RequestError extends PortcullisError {
  /** @internal */
  static override readonly name: string = 'RequestError';

  declare readonly code: RequestErrorCode;

  /** @internal */
  // eslint-disable-next-line @typescript-eslint/no-useless-constructor -- It narrows the code.
  constructor(code: RequestErrorCode, message: string) {
    super(code, message);
  }
}

export function tooManySteps(maxSteps: number): RequestError {
  return new RequestError('limit_exceeded', `The query took more than ${maxSteps} steps; \`maxSteps\` sets this limit`);
}

export function wouldWait(reason: string): RequestError {
  return new RequestError('would_wait', `isAllowedSync cannot wait for ${reason}; use \`await isAllowed(…)\``);
}
