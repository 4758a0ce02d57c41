import { Inject, Injectable } from '@nestjs/common';
import { MethodSecurity, type Problem } from '../../../authorization/src/index.js';
import { logger } from '../module/logger.js';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from '../module/security-module-options.js';
import { statementOf } from './method-of.js';
import { RouteBindings, type Binding } from './route-bindings.js';

/** Checks the routes against their rules when the application starts. */
@Injectable()
export class RouteReview {
  constructor(
    @Inject(SECURITY_OPTIONS) private readonly options: SecurityModuleOptions,
    private readonly bindings: RouteBindings,
    private readonly security: MethodSecurity,
  ) {}

  /** Returns what must stop the start, and warns of what is safe but may not be meant. */
  review(): readonly Problem[] {
    const { routes, strict } = this.options;
    if (routes === undefined && !strict) return [];
    const { bindings, problems } = this.bindings.bind();
    if (problems.length > 0) return problems;

    const own = bindings.filter(({ route }) => !route.builtIn);
    const unstated = strict ? own.filter(({ route }) => !statementOf(route, this.security)).flatMap(unmatchedIn) : [];
    if (unstated.length > 0) {
      const message = 'these routes have no rule; give each a route rule, a rule on its method or class, or @Public()';
      return [{ where: 'strict', mistake: { message: listing(message, unstated) } }];
    }
    if (routes !== undefined) {
      const closed = own.filter(({ route }) => !route.public);
      warn(
        'No route rule matches these routes, or not for every value, so they deny everyone',
        closed.flatMap(unmatchedIn),
      );
      warn(
        'These routes are public, but must still pass a route rule; to open them, put a permitAll rule before it',
        own.filter(({ route }) => route.public).flatMap(restrictedIn),
      );
    }
    return [];
  }
}

function unmatchedIn({ route, bound }: Binding): string[] {
  return route.paths.flatMap((path) =>
    (bound?.outlines(path).filter(({ unmatched }) => unmatched) ?? [route]).map(
      ({ method }) => `${method} ${path} (${route.name})`,
    ),
  );
}

function restrictedIn({ route, bound }: Binding): string[] {
  return route.paths.flatMap((path) =>
    (bound?.outlines(path) ?? [])
      .filter(({ rules, open }) => rules.length > 0 && !open)
      .map(({ method, rules }) => `${method} ${path} (${route.name}), under ${rules.join(' and ')}`),
  );
}

function warn(message: string, routes: readonly string[]): void {
  if (routes.length > 0) logger.warn(listing(message, routes));
}

function listing(message: string, routes: readonly string[]): string {
  return [`${message}:`, ...routes].join('\n    ');
}
