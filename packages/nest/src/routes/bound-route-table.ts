import { Inject, Injectable } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants.js';
import { ApplicationConfig } from '@nestjs/core';
import { labelOf, MethodSecurity, reportProblems, type SecuredMethod } from '../../../authorization/src/index.js';
import { isJwtAuthGuard } from '../authentication/jwt-auth.guard.js';
import { isRateLimited } from '../limits/rate-limit.decorator.js';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from '../module/security-module-options.js';
import { methodOf } from './method-of.js';
import { RouteBindings, type Binding } from './route-bindings.js';
import type { HttpRoute } from './route-finder.js';
import type { RouteEntry, RouteTable } from './route-table.js';

const NO_RULES = { rules: [], open: false, unmatched: false };
const UNMATCHED = 'unmatched: denyAll';

/** The `RouteTable` of one application. */
@Injectable()
export class BoundRouteTable implements RouteTable {
  constructor(
    @Inject(SECURITY_OPTIONS) private readonly options: SecurityModuleOptions,
    private readonly bindings: RouteBindings,
    private readonly security: MethodSecurity,
    private readonly config: ApplicationConfig,
  ) {}

  list(): RouteEntry[] {
    const { bindings, problems } = this.bindings.bind();
    if (problems.length > 0) throw reportProblems(problems);
    return bindings.flatMap((binding) => this.entriesOf(binding));
  }

  private entriesOf({ route, bound }: Binding): RouteEntry[] {
    const secured = methodOf(route, this.security);
    const methodRules = secured ? labelsOf(secured) : [];
    const shadowRules = secured?.chain.setting.shadows?.checks.map(({ declaration }) => labelOf(declaration));
    const methodRefuses = secured !== undefined && canRefuse(secured);
    const asksForToken = this.isGuarded(route) && !route.public && !route.signed;
    const isLimited = isRateLimited(route.controller, route.handler);

    return [...route.served].flatMap(([path, declared]) =>
      (bound?.outlines(declared) ?? [{ ...NO_RULES, method: route.method }]).map(
        ({ method, rules, open, unmatched }) => {
          const routeRules = unmatched ? [...rules, UNMATCHED] : rules;
          const needsToken = asksForToken && (!open || route.builtIn === true);
          return {
            method,
            path,
            versions: route.versions,
            handler: route.name,
            public: !needsToken && !route.signed && !methodRefuses && (open || routeRules.length === 0),
            needsToken,
            needsSignature: route.signed,
            routeRules,
            methodRules,
            ...(shadowRules && { shadowRules }),
            ...(isLimited && { rateLimited: true }),
          };
        },
      ),
    );
  }

  private isGuarded({ controller, handler }: HttpRoute): boolean {
    if (this.options.globalGuard !== false) return true;
    const local = [controller, handler].flatMap(
      (place) => (Reflect.getMetadata(GUARDS_METADATA, place) ?? []) as unknown[],
    );
    return [...this.config.getGlobalGuards(), ...local].some(isJwtAuthGuard);
  }
}

function labelsOf({ chain }: SecuredMethod): string[] {
  const labels = chain.checks.map(
    ({ declaration, fallback }) => labelOf(declaration) + (fallback ? ' with a fallback' : ''),
  );
  return chain.setting.present ? [...labels, '@AuthorizeReturnObject()'] : labels;
}

/** A filter only drops elements. */
function canRefuse({ chain }: SecuredMethod): boolean {
  return chain.checks.some(({ permitsAll, declaration }) => !permitsAll && !declaration.kind.endsWith('Filter'));
}
