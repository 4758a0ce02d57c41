import type { ApplicationConfig } from '@nestjs/core';
import { runInScope } from '../../../../authentication/src/index.js';
import { refusalOf } from '../../errors/to-http-exception.js';
import { classOf } from '../../method-security/container.js';
import { GATEWAY_METADATA } from '../../pipeline/metadata-keys.js';
import { extend, type RouteHandler } from '../../pipeline/nest-hooks.js';
import type { SecuredApplication } from '../../pipeline/secured-application.js';
import { ask, isObject } from '../foreign-objects.js';
import { Handshakes } from './handshakes.js';
import { hangUp, rememberUpgrade } from './websocket-transport.js';

/** Guards what Nest does not: the handshake and the connection hooks. Messages go through the guard like any call. */
export function secureGateways(config: ApplicationConfig, application: SecuredApplication): void {
  const handshakes = new Handshakes(application);
  const watched = new WeakSet<object>();

  // An adapter is always set after the gateways have been made, and before they are given their servers.
  extend(config, 'setIoAdapter', (_, proceed, [adapter]) => {
    for (const wrapper of application.discovery.getProviders()) {
      const type = classOf(wrapper);
      const gateway: unknown = wrapper.instance;
      if (!type || !Reflect.hasMetadata(GATEWAY_METADATA, type) || !isObject(gateway) || watched.has(gateway)) continue;
      watched.add(gateway);
      handshakes.watch({ type, instance: gateway, isSingleton: wrapper.isDependencyTreeStatic() });
    }
    if (isObject(adapter)) secureAdapter(adapter, handshakes);
    return proceed();
  });
}

function secureAdapter(adapter: object, handshakes: Handshakes): void {
  extend(adapter, 'bindClientConnect', (_, proceed, [server, connect]) => {
    const connectAsCaller = (client: object, ...rest: unknown[]): void => {
      const [request] = rest;
      if (isObject(request)) rememberUpgrade(client, request);
      const enter = (): void => {
        const stopWatching = handshakes.watchTokenOf(client);
        if (stopWatching) ask(adapter, 'bindClientDisconnect', client, stopWatching);
        runInScope(handshakes.scopeOf(client), () => (connect as RouteHandler)(client, ...rest));
      };
      if (handshakes.claim(client, request)) return enter();

      // socket.io skips its middleware for a recovered session, and other servers have no hook that we know of.
      handshakes
        .check(server as object, client)
        .then(enter)
        .catch((error: unknown) => hangUp(client, refusalOf(error)));
    };
    return proceed([server, connectAsCaller]);
  });

  if (!('bindClientDisconnect' in adapter)) return;
  // socket.io reports a disconnection in the scope of whoever caused it.
  extend(adapter, 'bindClientDisconnect', (_, proceed, [client, leave]) =>
    proceed([
      client,
      (...args: unknown[]) => runInScope(handshakes.scopeOf(client as object), () => (leave as RouteHandler)(...args)),
    ]),
  );
}
