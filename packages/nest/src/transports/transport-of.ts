import type { ArgumentsHost } from '@nestjs/common';
import { isObject } from './foreign-objects.js';
import { GRAPHQL } from './graphql/graphql-transport.js';
import { MICROSERVICE } from './microservices/microservice-transport.js';
import type { SecuredRequest, Transport } from './transport.js';
import { WEBSOCKET } from './websockets/websocket-transport.js';

const requestIn = (args: readonly unknown[]): Partial<SecuredRequest> | undefined =>
  isObject(args[0]) ? args[0] : undefined;

export const HTTP: Transport = {
  carrier: requestIn,
  authorization: (args) => requestIn(args)?.headers?.authorization,
  clientAddress: (args) => requestIn(args)?.ip,
  request: (args) => args[0] as SecuredRequest,
};

/** Another library's kind of handler: its callers are anonymous. */
const UNKNOWN: Transport = { carrier: () => undefined, authorization: () => undefined, clientAddress: () => undefined };

const TRANSPORTS = new Map([
  ['http', HTTP],
  ['graphql', GRAPHQL],
  ['ws', WEBSOCKET],
  ['rpc', MICROSERVICE],
]);

export function transportOf(host: ArgumentsHost): Transport {
  return TRANSPORTS.get(host.getType()) ?? UNKNOWN;
}
