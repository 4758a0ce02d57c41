import { authorizationIn, authorizationInParameters } from '../credentials.js';
import { isObject, textAt, valueAt } from '../foreign-objects.js';
import type { SecuredRequest, Transport } from '../transport.js';

interface Path {
  readonly prev: Path | undefined;
  readonly key: string | number;
}

/** Reference and type resolvers get no `args`, so their context and info come one place earlier. */
function contextIndex(args: readonly unknown[]): number {
  return valueAt(args[3], 'fieldNodes') ? 2 : 1;
}

function contextIn(args: readonly unknown[]): object | undefined {
  const context = args[contextIndex(args)];
  return isObject(context) ? context : undefined;
}

/** The response key of the query, mutation or subscription that a resolver is working for. */
export function rootFieldOf(args: readonly unknown[]): Path['key'] | undefined {
  let path = valueAt(args[contextIndex(args) + 1], 'path') as Path | undefined;
  while (path?.prev) path = path.prev;
  return path?.key;
}

/** The HTTP request; over graphql-ws, the stock driver puts the connection there instead. */
const reqIn = (args: readonly unknown[]): unknown => valueAt(contextIn(args), 'req');

export const GRAPHQL: Transport = {
  carrier: contextIn,

  authorization(args) {
    const req = reqIn(args);
    return (
      authorizationIn(valueAt(req, 'headers')) ??
      authorizationInParameters(valueAt(req, 'connectionParams')) ??
      authorizationIn(valueAt(req, 'extra', 'request', 'headers'))
    );
  },

  clientAddress: (args) => textAt(reqIn(args), 'ip'),

  request(args) {
    const req = reqIn(args);
    return isObject(req) ? (req as SecuredRequest) : undefined;
  },
};
