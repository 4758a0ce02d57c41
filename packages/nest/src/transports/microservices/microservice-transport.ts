import type { FailureStatus } from '../../../../authentication/src/index.js';
import { authorizationIn } from '../credentials.js';
import { ask, isObject, textAt, valueAt } from '../foreign-objects.js';
import type { Refusal, Transport } from '../transport.js';

const GRPC_CODES: Readonly<Record<number, number>> = {
  400: 3,
  401: 16,
  403: 7,
  404: 5,
  409: 6,
  429: 8,
  503: 14,
} satisfies Record<FailureStatus, number>;

/** A gRPC handler is given the call's `Metadata` second, unless it takes the bare call. */
function grpcMetadataIn([first, second]: readonly unknown[]): unknown {
  return [second, valueAt(first, 'metadata')].find((held) => typeof valueAt(held, 'getMap') === 'function');
}

function headersIn(args: readonly unknown[]): unknown {
  const context = args[1];
  return ask(grpcMetadataIn(args), 'getMap') ?? ask(context, 'getMetadata');
}

export const MICROSERVICE: Transport = {
  carrier: ([, context]) => (isObject(context) ? context : undefined),
  authorization: (args) => authorizationIn(headersIn(args)) ?? authorizationIn(args[0]),
  // Behind a broker the sender has no address, so only TCP gives one.
  clientAddress: ([, context]) => textAt(ask(context, 'getSocketRef'), 'socket', 'remoteAddress'),
};

/** The error that the client receives. */
export function microserviceError(refusal: Refusal, args: readonly unknown[]): object {
  return grpcMetadataIn(args) ? { code: GRPC_CODES[refusal.statusCode], message: refusal.message } : refusal;
}
