import type { ExecutionContext, Type } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner } from '@nestjs/core';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import { ANONYMOUS, AuthenticationRequiredError, type Scope } from '../../../../authentication/src/index.js';
import { findProperty } from '../../../../authorization/src/index.js';
import { ConfigurationError } from '../../../../polar/src/index.js';
import { callOf } from '../../authentication/call.js';
import { isJwtAuthGuard } from '../../authentication/jwt-auth.guard.js';
import { GATEWAY_MESSAGE_METADATA } from '../../pipeline/metadata-keys.js';
import { extend, type RouteHandler } from '../../pipeline/nest-hooks.js';
import { runGuard, type SecuredApplication } from '../../pipeline/secured-application.js';
import { valueAt } from '../foreign-objects.js';
import { holdMessagesUntil } from './connected-guard.js';
import { hangUpOnFailure, scopedConnectionHooks } from './connection-hooks.js';
import { checkBeforeConnecting } from './servers.js';
import { watchToken } from './token-watch.js';

const CONNECTION_HOOKS = ['handleConnection', 'handleDisconnect'];
const NO_HOOK: RouteHandler = () => undefined;

interface Gateway {
  readonly type: Type;
  /** Of a request-scoped gateway, the placeholder that Nest initialises. */
  readonly instance: object;
  readonly isSingleton: boolean;
}

interface Handshake {
  /** The one in which the guard identified the client. None if they are anonymous. */
  readonly context: ExecutionContext | undefined;
  /** Gateways may share a server, and one that admits a client is enough to connect it. */
  readonly refusedBy: ReadonlySet<Gateway>;
}

/** Who each client of one application connected as. */
export class Handshakes {
  private readonly gateways = new WeakMap<object, Gateway[]>();
  private readonly handshakes = new WeakMap<object, Handshake>();
  private readonly watched = new WeakSet<object>();
  private readonly covers = new WeakSet<object>();

  constructor(private readonly application: SecuredApplication) {}

  /** Learns the gateway's server when the gateway does, and keeps from its hooks the clients that it refuses. */
  watch(gateway: Gateway): void {
    const { instance } = gateway;
    if (!('afterInit' in instance))
      Object.defineProperty(instance, 'afterInit', { value: NO_HOOK, configurable: true });
    extend(instance, 'afterInit', (_, proceed, [server]) => {
      this.serve(server as object, gateway);
      return proceed();
    });
    this.coverHooksOf(gateway);
    if (!gateway.isSingleton && 'handleConnection' in instance)
      scopedConnectionHooks.add(instance.handleConnection as object);
  }

  /** Rejects unless a gateway on the server admits the client. */
  async check(server: object, client: object): Promise<void> {
    const gateways = this.gateways.get(server) ?? [];
    const refusals = new Map<Gateway, unknown>();
    let context: ExecutionContext | undefined;
    for (const gateway of gateways) {
      // Nest 11 looks `handleConnection` up for each client, and its rules have been put outermost since the start.
      this.coverHooksOf(gateway);
      try {
        const admitted = await this.admit(gateway, client);
        if (admitted && callOf(admitted).caller.authentication.authenticated) context = admitted;
      } catch (error) {
        // Nest makes a request-scoped gateway for every client that connects, out of our reach.
        if (!gateway.isSingleton && CONNECTION_HOOKS.some((hook) => hook in gateway.instance)) throw error;
        refusals.set(gateway, error);
      }
    }
    if (refusals.size === gateways.length) {
      throw gateways[0] ? refusals.get(gateways[0]) : new ConfigurationError('A WebSocket server has no known gateway');
    }
    this.handshakes.set(client, { context, refusedBy: new Set(refusals.keys()) });
  }

  /** Whether the client has been checked, if only while it was still an upgrade request. */
  claim(client: object, request: unknown): boolean {
    const handshake = this.handshakes.get(client) ?? this.handshakes.get(request as object);
    if (handshake) this.handshakes.set(client, handshake);
    return handshake !== undefined;
  }

  scopeOf(client: object): Scope {
    const context = this.handshakes.get(client)?.context;
    const authentication = context ? callOf(context).caller.authentication : ANONYMOUS;
    return { authentication, application: this.application.security };
  }

  /** Keeps a client connected only while its token works. Returns how to stop, unless there is nothing new to watch. */
  watchTokenOf(client: object): (() => void) | undefined {
    const context = this.handshakes.get(client)?.context;
    if (!context || !callOf(context).proof || this.watched.has(client)) return undefined;
    this.watched.add(client);
    return watchToken(client, context, this.application.gate);
  }

  private coverHooksOf(gateway: Gateway): void {
    const { type, instance } = gateway;
    for (const hook of CONNECTION_HOOKS) {
      if (!(hook in instance) || this.covers.has(findProperty(instance, hook)?.value as object)) continue;
      const cover: RouteHandler = extend(instance, hook, (_, proceed, [client]) => {
        if (this.handshakes.get(client as object)?.refusedBy.has(gateway)) return undefined;
        const outcome = hangUpOnFailure(proceed, contextOf(type, cover, client as object));
        if (hook === 'handleConnection' && this.hasRule(type, hook)) holdMessagesUntil(outcome, client as object);
        return outcome;
      });
      this.covers.add(cover);
    }
  }

  private hasRule(type: Type, hook: string): boolean {
    const { security } = this.application;
    const prototype = type.prototype as object;
    const guard = security.guardsOf(prototype).get(hook);
    return !!guard && security.secure(guard, prototype).chain.checks.some(({ permitsAll }) => !permitsAll);
  }

  private serve(server: object, gateway: Gateway): void {
    const others = this.gateways.get(server);
    this.gateways.set(server, [...(others ?? []), gateway]);
    if (!others) checkBeforeConnecting(server, (client) => this.check(server, client));
  }

  private async admit({ type }: Gateway, client: object): Promise<ExecutionContext | undefined> {
    const guards = (Reflect.getMetadata(GUARDS_METADATA, type) ?? []) as unknown[];
    if (!this.application.isGlobal && !guards.some(isJwtAuthGuard)) return undefined;

    const context = contextOf(type, valueAt(type.prototype, 'handleConnection') ?? NO_HOOK, client);
    try {
      await runGuard(this.application, context);
      return context;
    } catch (error) {
      const lacksToken = valueAt(error, 'cause') instanceof AuthenticationRequiredError;
      if (lacksToken && this.hasOpenMessage(type, client)) return undefined;
      throw error;
    }
  }

  private hasOpenMessage(type: Type, client: object): boolean {
    return new MetadataScanner()
      .getAllMethodNames(type.prototype as object)
      .map((name) => valueAt(type.prototype, name) as object)
      .filter((method) => Reflect.hasMetadata(GATEWAY_MESSAGE_METADATA, method))
      .some((method) => this.application.gate.isOpen(contextOf(type, method, client)));
  }
}

function contextOf(type: Type, handler: unknown, client: object): ExecutionContext {
  const context = new ExecutionContextHost([client, undefined, 'handleConnection'], type, handler as RouteHandler);
  context.setType('ws');
  return context;
}
