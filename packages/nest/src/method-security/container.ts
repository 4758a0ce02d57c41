import type { Type } from '@nestjs/common';
import type { DiscoveryService, ModuleRef } from '@nestjs/core';
import { STATIC_CONTEXT } from '@nestjs/core/injector/constants.js';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import { Mistake, type Environment } from '../../../authorization/src/index.js';
import { didYouMean } from '../../../polar/src/index.js';

export type Wrapper = InstanceWrapper<unknown>;

/** The providers and controllers of one application, whichever module they are in. */
export class Container {
  constructor(private readonly discovery: DiscoveryService) {}

  controllers(): Wrapper[] {
    return this.discovery.getControllers();
  }

  wrappers(): Wrapper[] {
    return [...this.discovery.getProviders(), ...this.controllers()];
  }

  /** Those of one module and of all that it imports. */
  wrappersUnder(moduleRef: ModuleRef): Wrapper[] {
    const all = this.wrappers();
    const modules = new Set([all.find(({ instance }) => instance === moduleRef)?.host]);
    for (const module of modules) module?.imports.forEach((imported) => modules.add(imported));
    return all.filter(({ host }) => modules.has(host));
  }

  /** `@orders` is the provider with that token, or failing that the class `Orders`. */
  readonly provider: Environment['provider'] = (key) => {
    const providers: Wrapper[] = this.discovery.getProviders();
    const label = typeof key === 'string' ? `@${key}` : key.name;
    let found = providers.filter(({ token }) => token === key);
    if (found.length === 0 && typeof key === 'string') {
      found = providers.filter(
        ({ token }) => typeof token === 'function' && (token.name === key || beanName(token) === key),
      );
    }
    const [wrapper] = found;
    if (!wrapper) {
      const names = providers.map(({ token }) => `@${beanName(token)}`);
      const hint =
        typeof key === 'string'
          ? (didYouMean(label, names) ?? `provide one with the token '${key}'`)
          : "add it to a module's providers";
      throw new Mistake(`there is no provider ${label}; ${hint}`);
    }
    if (found.some((other) => other !== wrapper && (!other.instance || other.instance !== wrapper.instance))) {
      throw new Mistake(
        `${label} is provided by ${found.map(({ host }) => host?.name).join(' and ')}; provide it once and export it`,
      );
    }
    if (wrapper.isTransient || !wrapper.isDependencyTreeStatic()) {
      throw new Mistake(`${label} is request-scoped or transient; make it a singleton, and pass it what it needs`);
    }
    return () => {
      const { instance, isResolved } = wrapper.getInstanceByContextId(STATIC_CONTEXT);
      if (isResolved && instance) return instance;
      throw new Mistake(
        `${label} ${isResolved ? 'is not an object' : 'is not built yet; call the method from onModuleInit or later'}`,
      );
    };
  };
}

function beanName(token: Wrapper['token']): string {
  return typeof token === 'function' ? token.name.charAt(0).toLowerCase() + token.name.slice(1) : String(token);
}

export function classOf(wrapper: Wrapper): Type<unknown> | undefined {
  return wrapper.isNotMetatype || !wrapper.metatype?.prototype ? undefined : (wrapper.metatype as Type<unknown>);
}

/** The class that a provider names, and the one that its factory made, if it lets itself be asked. */
export function providedClasses(wrapper: Wrapper): Type<unknown>[] {
  const types = [classOf(wrapper), constructorOf(wrapper.instance)];
  return types.filter((type): type is Type<unknown> => typeof type === 'function' && Boolean(type.prototype));
}

function constructorOf(instance: unknown): unknown {
  try {
    return typeof instance === 'object' && instance && Reflect.getPrototypeOf(instance)?.constructor;
  } catch {
    // A proxy for something that exists only during a request.
    return undefined;
  }
}

/** The finished instances that last as long as the application. */
export function builtInstances(wrapper: Wrapper): unknown[] {
  const hosts = [wrapper.getInstanceByContextId(STATIC_CONTEXT), ...wrapper.getStaticTransientInstances()];
  return hosts.flatMap((host) => (host?.isResolved ? [host.instance] : []));
}
