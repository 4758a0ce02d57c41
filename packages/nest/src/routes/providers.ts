import type { Provider } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from '../module/security-module-options.js';
import { BoundRouteTable } from './bound-route-table.js';
import { addSecurity } from './open-api.js';
import { RouteBindings } from './route-bindings.js';
import { RouteFinder } from './route-finder.js';
import { RouteReview } from './route-review.js';
import { RouteRules } from './route-rules.js';
import { RouteTable } from './route-table.js';
import { hookIntoSwagger } from './swagger-hook.js';

export const routeProviders: readonly Provider[] = [
  RouteFinder,
  RouteBindings,
  RouteRules,
  RouteReview,
  { provide: RouteTable, useClass: BoundRouteTable },
  {
    provide: Symbol('OpenApi'),
    inject: [SECURITY_OPTIONS, ModulesContainer, RouteTable, ApplicationConfig],
    useFactory: describeToSwagger,
  },
];

async function describeToSwagger(
  { openApi, jwt, globalGuard = true }: SecurityModuleOptions,
  application: ModulesContainer,
  table: RouteTable,
  config: ApplicationConfig,
): Promise<void> {
  if (openApi === false) return;
  await hookIntoSwagger(application, (document, { ignoreGlobalPrefix }) => {
    const omittedPrefix = ignoreGlobalPrefix ? config.getGlobalPrefix() : '';
    addSecurity(document, table.list(), { omittedPrefix, bearer: jwt !== undefined, globalGuard });
  });
}
