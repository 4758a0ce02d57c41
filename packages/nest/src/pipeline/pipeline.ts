import { Inject, Injectable, type CanActivate, type OnModuleInit } from '@nestjs/common';
import {
  EXCEPTION_FILTERS_METADATA,
  GUARDS_METADATA,
  INTERCEPTORS_METADATA,
  SSE_METADATA,
} from '@nestjs/common/constants.js';
import { ApplicationConfig, DiscoveryService, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { ExternalContextCreator } from '@nestjs/core/helpers/external-context-creator.js';
import { runInScope } from '../../../authentication/src/index.js';
import { MethodSecurity } from '../../../authorization/src/index.js';
import { Call } from '../authentication/call.js';
import { Gate } from '../authentication/gate.js';
import { JwtAuthGuard } from '../authentication/jwt-auth.guard.js';
import { SignedRoutes } from '../authentication/signed-routes.js';
import { translatingFilter, type BoundFilter } from '../errors/translating-filter.js';
import { LimitGuards } from '../limits/limit-guards.js';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from '../module/security-module-options.js';
import { RouteBindings } from '../routes/route-bindings.js';
import { avoidShortCuts, secureResolvers } from '../transports/graphql/secure-resolvers.js';
import { separateSharedContexts } from '../transports/graphql/shared-contexts.js';
import { HTTP } from '../transports/transport-of.js';
import { CONNECTED } from '../transports/websockets/connected-guard.js';
import { secureGateways } from '../transports/websockets/secure-gateways.js';
import { GATEWAY_MESSAGE_METADATA } from './metadata-keys.js';
import { hookInto, type Hooks, type RouteHandler, type RouteTarget, type Site } from './nest-hooks.js';
import { INNERMOST, outermost, REMEMBER } from './scope-interceptors.js';

/** Puts security around every handler of one application, on whichever transport. */
@Injectable()
export class Pipeline implements Hooks, OnModuleInit {
  private readonly globalGuard: CanActivate | undefined;
  private readonly lastGuard: CanActivate = { canActivate: (context) => this.gate.settle(context) };

  constructor(
    @Inject(SECURITY_OPTIONS) options: SecurityModuleOptions,
    @Inject(JwtAuthGuard) guard: CanActivate,
    private readonly gate: Gate,
    private readonly limits: LimitGuards,
    private readonly security: MethodSecurity,
    private readonly http: HttpAdapterHost,
    private readonly bindings: RouteBindings,
    private readonly signed: SignedRoutes,
    private readonly discovery: DiscoveryService,
    modules: ModulesContainer,
    config: ApplicationConfig,
    external: ExternalContextCreator,
  ) {
    this.globalGuard = options.globalGuard === false ? undefined : guard;
    const application = { guard, isGlobal: options.globalGuard !== false, gate, security, discovery };
    hookInto(modules, this);
    secureResolvers(external, application);
    secureGateways(config, application);
  }

  /** Only now does every provider exist, with the class that its factory has given it. */
  onModuleInit(): void {
    avoidShortCuts(this.discovery);
    separateSharedContexts(this.discovery);
  }

  route(handle: RouteHandler, target: RouteTarget): RouteHandler {
    this.bindings.mount(target);
    this.signed.mount(target);
    return (...args) => runInScope(new Call(HTTP, args, this.security).scope, () => handle(...args));
  }

  enhancers(kind: string, gathered: unknown[], site: Site): unknown[] {
    switch (kind) {
      case GUARDS_METADATA:
        return this.limits.around(this.guards(gathered, site), site);
      case INTERCEPTORS_METADATA:
        return this.interceptors(gathered, site);
      case EXCEPTION_FILTERS_METADATA:
        // Nest tries the last one first.
        return [...gathered, translatingFilter(gathered as BoundFilter[], site.handler, this.http)];
      default:
        return gathered;
    }
  }

  private guards(gathered: unknown[], { handler }: Site): unknown[] {
    const first = Reflect.hasMetadata(GATEWAY_MESSAGE_METADATA, handler) ? [CONNECTED] : [];
    const missing = this.globalGuard && !gathered.includes(this.globalGuard) ? [this.globalGuard] : [];
    return [...first, ...missing, ...gathered, this.lastGuard];
  }

  /** A route is in its scope already, so most need no interceptor of ours. */
  private interceptors(gathered: unknown[], { handler, isRoute }: Site): unknown[] {
    const isEventStream = Reflect.hasMetadata(SSE_METADATA, handler);
    if (isRoute && !isEventStream) return gathered.length === 0 ? [] : [REMEMBER, ...gathered, INNERMOST];
    const first = outermost(this.gate, { isEventStream });
    return gathered.length === 0 ? [first] : [first, ...gathered, INNERMOST];
  }
}
