import { asBearer, authorizationIn, authorizationInParameters } from '../credentials.js';
import { ask, isObject, textAt, valueAt } from '../foreign-objects.js';
import type { Refusal, Transport } from '../transport.js';

const POLICY_VIOLATION = 1008;

/** The `ws` library shows a client's upgrade request only once, as it connects. */
const upgrades = new WeakMap<object, object>();

export function rememberUpgrade(client: object, request: object): void {
  upgrades.set(client, request);
}

/** socket.io's handshake, or the upgrade request, which stands for a `ws` client until there is one. */
function handshakeOf(client: unknown): unknown {
  return isObject(client) ? (upgrades.get(client) ?? valueAt(client, 'handshake') ?? client) : undefined;
}

/** A browser cannot set a header on a WebSocket (RFC 6750, section 2.3). */
function tokenInUrl(url = ''): string | undefined {
  const start = url.indexOf('?');
  return (start >= 0 && new URLSearchParams(url.slice(start)).get('access_token')) || undefined;
}

export const WEBSOCKET: Transport = {
  carrier: ([client]) => (isObject(client) ? client : undefined),

  authorization([client]) {
    const handshake = handshakeOf(client);
    return (
      authorizationInParameters(valueAt(handshake, 'auth')) ??
      authorizationIn(valueAt(handshake, 'headers')) ??
      asBearer(tokenInUrl(textAt(handshake, 'url')))
    );
  },

  // The HTTP adapter never sees an upgrade, so nothing says whether the peer is the client or a proxy.
  clientAddress: () => undefined,
};

const isSocketIo = (client: unknown): boolean => valueAt(client, 'handshake') !== undefined;

/** In the form that Nest gives a `WsException`. */
export function sendRefusal(client: unknown, refusal: Refusal): void {
  if (isSocketIo(client)) ask(client, 'emit', 'exception', refusal);
  else ask(client, 'send', JSON.stringify({ event: 'exception', data: refusal }));
}

export function hangUp(client: unknown, refusal: Refusal): void {
  sendRefusal(client, refusal);
  disconnect(client);
}

const hungUpOn = new WeakSet<object>();

export function wasHungUpOn(client: object): boolean {
  return hungUpOn.has(client);
}

export function disconnect(client: unknown): void {
  if (isObject(client)) hungUpOn.add(client);
  if (isSocketIo(client)) ask(client, 'disconnect');
  else ask(client, 'close', POLICY_VIOLATION);
}
