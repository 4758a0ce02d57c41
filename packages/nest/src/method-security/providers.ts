import type { Provider } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService, LazyModuleLoader } from '@nestjs/core';
import { SecurityEvents } from '../../../authentication/src/index.js';
import { loadPolicy, MethodSecurity } from '../../../authorization/src/index.js';
import { PolicyEngine } from '../../../polar/src/index.js';
import { logger } from '../module/logger.js';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from '../module/security-module-options.js';
import { RouteReview } from '../routes/route-review.js';
import { adoptProvider } from './adoption.js';
import { Container } from './container.js';
import { NEST } from './nest-framework.js';
import { RulesLifecycle } from './rules-lifecycle.js';
import { securableClasses } from './securable.decorator.js';

export const methodSecurityProviders: readonly Provider[] = [
  {
    provide: Container,
    inject: [DiscoveryService],
    useFactory: (discovery: DiscoveryService) => new Container(discovery),
  },
  { provide: SecurityEvents, useFactory: () => new SecurityEvents((error) => logger.error(error)) },
  {
    // Every class with a rule depends on this, so it must not depend on the options: they may depend on such a class.
    provide: MethodSecurity,
    inject: [Container, SecurityEvents],
    useFactory: (container: Container, events: SecurityEvents) => {
      const security = new MethodSecurity(NEST, events);
      for (const wrapper of container.wrappers()) adoptProvider(wrapper, security);
      return security;
    },
  },
  { provide: PolicyEngine, inject: [SECURITY_OPTIONS], useFactory: createEngine },
  {
    provide: RulesLifecycle,
    inject: [
      SECURITY_OPTIONS,
      PolicyEngine,
      MethodSecurity,
      Container,
      ApplicationConfig,
      RouteReview,
      LazyModuleLoader,
    ],
    useFactory: (...dependencies: ConstructorParameters<typeof RulesLifecycle>) => new RulesLifecycle(...dependencies),
  },
];

async function createEngine(options: SecurityModuleOptions): Promise<PolicyEngine | null> {
  const engine = await loadPolicy(options, { classes: securableClasses(), logger });
  for (const { message } of engine?.warnings ?? []) logger.warn(message);
  return engine;
}
