import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import {
  bindRouteRules,
  MethodSecurity,
  unmatchedRefusal,
  type BoundRoute,
  type Demand,
  type Problem,
  type RouteParameters,
} from '../../../authorization/src/index.js';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from '../module/security-module-options.js';
import type { RouteTarget } from '../pipeline/nest-hooks.js';
import { requestOf } from '../transports/transport.js';
import { statementOf } from './method-of.js';
import { controllerOf, RouteFinder, type HttpRoute } from './route-finder.js';

export interface Binding {
  readonly route: HttpRoute;
  /** Nothing without route rules, or if those have problems. */
  readonly bound: BoundRoute | undefined;
}

interface Bindings {
  readonly bindings: readonly Binding[];
  readonly problems: readonly Problem[];
}

/** What Express's or Fastify's router leaves on a request. */
interface RoutedRequest {
  readonly method: string;
  readonly params?: RouteParameters;
  readonly route?: { readonly path?: string };
  readonly routeOptions?: { readonly url?: string };
}

/** Ties the `routes` option to the application's handlers. */
@Injectable()
export class RouteBindings {
  private settled: Bindings | undefined;
  /** Each function that the router calls, with its binding for each controller's prototype that has it. */
  private readonly mounted = new WeakMap<object, Map<unknown, Binding | undefined>>();

  constructor(
    @Inject(SECURITY_OPTIONS) private readonly options: SecurityModuleOptions,
    private readonly finder: RouteFinder,
    private readonly security: MethodSecurity,
  ) {}

  /** Afresh until the router is built, as the prefix and versioning may change. */
  bind(): Bindings {
    if (this.settled) return this.settled;
    const routes = this.finder
      .find()
      .map((route) => ({ ...route, public: statementOf(route, this.security) === 'public' }));
    const { bound, problems } =
      this.options.routes === undefined
        ? { bound: [], problems: [] }
        : bindRouteRules(this.options.routes, routes, this.security);
    return { bindings: routes.map((route, index) => ({ route, bound: bound[index] })), problems };
  }

  /** Told by the router, since a library may later wrap a controller's methods and hide that they are routes. */
  mount({ instance, handler, key }: RouteTarget): void {
    if (this.options.routes === undefined) return;
    const byPrototype = this.mounted.get(handler) ?? new Map<unknown, Binding | undefined>();
    const prototype: unknown = Object.getPrototypeOf(instance);
    // A request-scoped controller is mounted for every request.
    if (byPrototype.has(prototype)) return;
    const { bindings } = (this.settled ??= this.bind());
    const controller = controllerOf(instance);
    const binding = bindings.find(({ route }) => route.controller === controller && route.key === key);
    this.mounted.set(handler, byPrototype.set(prototype, binding));
  }

  /** What the route rules ask of a call. Nothing if there are none, or it is not for an HTTP route. */
  demandOf(context: ExecutionContext): Demand | undefined {
    if (this.options.routes === undefined) return undefined;
    const request = requestOf(context) as RoutedRequest | undefined;
    const byPrototype = request && this.mounted.get(context.getHandler());
    if (!byPrototype) return undefined;
    const { route, bound } = byPrototype.get(context.getClass().prototype) ?? {};
    if (!route || !bound) return this.refuse(context);
    const served = request.route?.path ?? request.routeOptions?.url ?? '';
    return bound.demandOf({ method: request.method, params: request.params ?? {}, path: route.served.get(served) });
  }

  /** For a handler that cannot be traced to a route. */
  private refuse(context: ExecutionContext): Demand {
    const refusal = unmatchedRefusal(`${context.getClass().name}.${context.getHandler().name}`, this.security);
    return { open: false, enforce: (scope) => refusal.run(scope, [], () => undefined) };
  }
}
