import type { ServerResponse } from 'node:http';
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
  const transport = TRANSPORTS.get(host.getType()) ?? UNKNOWN;
  // Nest takes another library's handler for 'http' unless told otherwise, and its "request" is the sender's data.
  return transport === HTTP && !nodeResponseOf(host) ? UNKNOWN : transport;
}

/** Nothing on any transport but HTTP. Fastify wraps Node's response, except in middleware. */
export function nodeResponseOf(host: ArgumentsHost): ServerResponse | undefined {
  if (host.getType() !== 'http') return undefined;
  const response = host.getArgByIndex<(ServerResponse & { raw?: ServerResponse }) | undefined>(1);
  const raw = response?.raw ?? response;
  return typeof raw?.setHeader === 'function' ? raw : undefined;
}
