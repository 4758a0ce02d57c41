import type { CanActivate } from '@nestjs/common';
import { wasHungUpOn } from './websocket-transport.js';

/** Whether every hook that decides a client's connection has succeeded. */
const verdicts = new WeakMap<object, Promise<boolean>>();

/** Nest handles a client's messages while `handleConnection` is still running, though its rule may yet deny them. */
export function holdMessagesUntil(hook: Promise<void>, client: object): void {
  const verdict = Promise.all([verdicts.get(client) ?? true, hook]).then(
    ([others]) => others,
    () => false,
  );
  verdicts.set(client, verdict);
}

/** Goes first on a gateway's messages. `ws` delivers them even after we hang up, until the client closes its end. */
export const CONNECTED: CanActivate = {
  canActivate(context) {
    const client = context.getArgByIndex<object>(0);
    const isConnected = (): boolean => !wasHungUpOn(client);
    return verdicts.get(client)?.then((succeeded) => succeeded && isConnected()) ?? isConnected();
  },
};
