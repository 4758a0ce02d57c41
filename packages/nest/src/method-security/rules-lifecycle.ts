import type { OnApplicationBootstrap, OnApplicationShutdown, OnModuleInit } from '@nestjs/common';
import { OPTIONAL_DEPS_METADATA } from '@nestjs/common/constants.js';
import type { ApplicationConfig, LazyModuleLoader } from '@nestjs/core';
import { createEnvironment, type MethodSecurity, type Problem } from '../../../authorization/src/index.js';
import { PolicyEngine } from '../../../polar/src/index.js';
import type { SecurityModuleOptions } from '../module/security-module-options.js';
import type { RouteReview } from '../routes/route-review.js';
import { adoptProvider } from './adoption.js';
import { classOf, type Container, type Wrapper } from './container.js';
import { routeConflicts } from './route-conflicts.js';

/** Configures an application's rules as soon as its options exist, and checks all of them when it starts. */
export class RulesLifecycle implements OnModuleInit, OnApplicationBootstrap, OnApplicationShutdown {
  private started = false;

  constructor(
    private readonly options: SecurityModuleOptions,
    private readonly engine: PolicyEngine | null,
    private readonly security: MethodSecurity,
    private readonly container: Container,
    private readonly config: ApplicationConfig,
    private readonly routes: RouteReview,
    lazyModules: LazyModuleLoader,
  ) {
    security.configure(createEnvironment(options, engine, container.provider), options.managers);
    // Only now is it known which methods the managers match.
    this.adopt(container.wrappers());
    this.watch(lazyModules);
  }

  onModuleInit(): void {
    this.verify(this.container.wrappers(), () => this.routes.review());
    this.started = true;
  }

  /** Some libraries wrap the methods of providers in `onModuleInit`, and the rules must be outermost. */
  onApplicationBootstrap(): void {
    this.adopt(this.container.wrappers());
  }

  async onApplicationShutdown(): Promise<void> {
    this.security.closed = true;
    await this.engine?.close();
  }

  /** A lazy module gets no hook, so its loading is made to wait for the checks that start-up makes. */
  private watch(loader: LazyModuleLoader): void {
    const load = loader.load.bind(loader);
    loader.load = async (...request) => {
      const module = await load(...request);
      const wrappers = this.container.wrappersUnder(module);
      if (this.started) this.verify(wrappers);
      else this.adopt(wrappers);
      return module;
    };
  }

  private adopt(wrappers: readonly Wrapper[]): Set<object> {
    return new Set(wrappers.flatMap((wrapper) => adoptProvider(wrapper, this.security)));
  }

  private verify(wrappers: readonly Wrapper[], findMore: () => readonly Problem[] = () => []): void {
    const { security, config } = this;
    const global = {
      interceptors: [
        ...config.getGlobalInterceptors(),
        ...config.getGlobalRequestInterceptors().map(({ metatype }) => metatype),
      ],
      guarded: this.options.globalGuard !== false,
    };
    security.verify(this.adopt(wrappers), (method, prototype, key) => routeConflicts(method, prototype, key, global), [
      ...(this.engine ? [] : wrappers.flatMap(needsEngine)),
      ...findMore(),
    ]);
  }
}

function needsEngine(wrapper: Wrapper): Problem[] {
  const type = classOf(wrapper);
  const index = wrapper.getCtorMetadata()?.findIndex((dependency) => dependency?.token === PolicyEngine) ?? -1;
  if (
    !type ||
    index < 0 ||
    (Reflect.getMetadata(OPTIONAL_DEPS_METADATA, type) as number[] | undefined)?.includes(index)
  )
    return [];
  return [
    {
      where: type.name,
      mistake: { message: 'it injects PolicyEngine, but there is no policy; set the `policy` option' },
    },
  ];
}
