import { Module, type CanActivate, type DynamicModule } from '@nestjs/common';
import { APP_GUARD, DiscoveryModule } from '@nestjs/core';
import { Accounts, Authenticator, checkOptions, SecurityEvents } from '../../../authentication/src/index.js';
import { MethodSecurity } from '../../../authorization/src/index.js';
import { ConfigurationError, PolicyEngine } from '../../../polar/src/index.js';
import { Gate } from '../authentication/gate.js';
import { JwtAuthGuard } from '../authentication/jwt-auth.guard.js';
import { SignedRoutes } from '../authentication/signed-routes.js';
import { AuthController } from '../endpoints/auth.controller.js';
import { LimitGuards } from '../limits/limit-guards.js';
import { methodSecurityProviders } from '../method-security/providers.js';
import { Pipeline } from '../pipeline/pipeline.js';
import { routeProviders } from '../routes/providers.js';
import { RouteTable } from '../routes/route-table.js';
import {
  checkModuleOptions,
  SECURITY_OPTIONS,
  type SecurityModuleAsyncOptions,
  type SecurityModuleOptions,
} from './security-module-options.js';
import { StartUp } from './start-up.js';

const NO_GUARD: CanActivate = { canActivate: () => true };

/** Authentication and method security for a whole application. Import it once, in the root module. */
@Module({})
export class SecurityModule {
  /** With options that are known when the module is declared. */
  static forRoot(options: SecurityModuleOptions): DynamicModule {
    return SecurityModule.forRootAsync({ useFactory: () => options });
  }

  /** With options from a factory, which may inject other providers. */
  static forRootAsync(options: SecurityModuleAsyncOptions): DynamicModule {
    checkOptions('SecurityModule.forRootAsync', options, ['imports', 'inject', 'useFactory']);
    const { imports = [], inject, useFactory } = options;
    if (typeof useFactory !== 'function') throw new ConfigurationError('SecurityModule.forRootAsync needs useFactory');
    return {
      module: SecurityModule,
      global: true,
      imports: [DiscoveryModule, ...imports],
      controllers: [AuthController],
      providers: [
        {
          provide: SECURITY_OPTIONS,
          inject,
          useFactory: async (...injected: unknown[]) => checkModuleOptions(await useFactory(...injected)),
        },
        {
          provide: Authenticator,
          inject: [SECURITY_OPTIONS, SecurityEvents],
          useFactory: (resolved: SecurityModuleOptions, events: SecurityEvents) => new Authenticator(resolved, events),
        },
        { provide: Accounts, inject: [Authenticator], useFactory: ({ accounts }: Authenticator) => accounts },
        ...methodSecurityProviders,
        ...routeProviders,
        SignedRoutes,
        Gate,
        JwtAuthGuard,
        {
          // An alias of the provider above, as with `useExisting`, so that tests can override it.
          provide: APP_GUARD,
          inject: [SECURITY_OPTIONS, JwtAuthGuard],
          useFactory: ({ globalGuard = true }: SecurityModuleOptions, guard: CanActivate) =>
            globalGuard ? guard : NO_GUARD,
        },
        LimitGuards,
        Pipeline,
        StartUp,
      ],
      exports: [Accounts, Authenticator, Gate, JwtAuthGuard, MethodSecurity, PolicyEngine, RouteTable, SecurityEvents],
    };
  }
}
