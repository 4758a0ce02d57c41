import type { IncomingMessage } from 'node:http';
import {
  BadRequestException,
  ConflictException,
  ForbiddenException,
  HttpException,
  NotFoundException,
  ServiceUnavailableException,
  UnauthorizedException,
  type ArgumentsHost,
  type HttpExceptionOptions,
} from '@nestjs/common';
import {
  ANONYMOUS_CALLER,
  forLog,
  httpFailure,
  isPreflight,
  type Caller,
  type FailureStatus,
} from '../../../authentication/src/index.js';
import { lastCallerOf } from '../authentication/call.js';
import { logger } from '../module/logger.js';
import { textAt } from '../transports/foreign-objects.js';
import { nodeResponseOf } from '../transports/transport-of.js';
import type { Refusal } from '../transports/transport.js';

class TooManyRequestsException extends HttpException {
  constructor(body: Record<string, unknown>, options: HttpExceptionOptions) {
    super(body, 429, options);
  }
}

const EXCEPTIONS = {
  400: BadRequestException,
  401: UnauthorizedException,
  403: ForbiddenException,
  404: NotFoundException,
  409: ConflictException,
  429: TooManyRequestsException,
  503: ServiceUnavailableException,
} satisfies Record<FailureStatus, unknown>;

const GRAPHQL_CODES: Partial<Record<FailureStatus, string>> = { 401: 'UNAUTHENTICATED', 403: 'FORBIDDEN' };

const translations = new WeakSet<object>();

/**
 * The `HttpException` for a security error, or for an error caused by one, with its challenge set on the response.
 * Any other error is returned as it is.
 */
export function toHttpException(error: unknown, host: ArgumentsHost, caller: Caller = lastCallerOf(host)): unknown {
  const failure = hasChosenStatus(error) ? undefined : httpFailure(error, caller);
  if (!failure) return error;
  const response = nodeResponseOf(host);
  // An exception all the same, since a handler for every method must not run for a caller without a token.
  if (failure.status === 401 && response && isPreflight(host.getArgByIndex<IncomingMessage>(0))) {
    return new HttpException({}, 204);
  }

  // Nest does not log an HttpException, and an outage must not pass unseen.
  if (failure.status === 503) logger.error(forLog(error));
  if (response && !response.headersSent) {
    if (failure.challenge) response.setHeader('WWW-Authenticate', failure.challenge);
    if (failure.retryAfter) response.setHeader('Retry-After', String(failure.retryAfter));
  }
  const exception = new EXCEPTIONS[failure.status](failure.body, { cause: error });
  translations.add(exception);
  // graphql-js reports an error's `extensions`, whatever the driver or protocol.
  const code = host.getType<string>() === 'graphql' && GRAPHQL_CODES[failure.status];
  return code ? Object.assign(exception, { extensions: { code } }) : exception;
}

/** Whether `toHttpException` would translate the error, or made it. */
export function isSecurityFailure(error: unknown): boolean {
  return (
    translations.has(error as object) || (!hasChosenStatus(error) && httpFailure(error, ANONYMOUS_CALLER) !== undefined)
  );
}

/** What a client is told. Anything but an `HttpException` is logged instead. */
export function refusalOf(error: unknown): Refusal {
  if (error instanceof HttpException) {
    const code = textAt(error.getResponse(), 'code');
    return { status: 'error', statusCode: error.getStatus(), code, message: error.message };
  }
  logger.error(error);
  return { status: 'error', statusCode: 500, message: 'Internal server error' };
}

/** Code that catches a denial and throws its own 404 means it; code that wraps everything in a 500 does not. */
function hasChosenStatus(error: unknown): boolean {
  return error instanceof HttpException && error.getStatus() !== 500;
}
