import type { ModulesContainer, NestContainer } from '@nestjs/core';
import { ContextCreator } from '@nestjs/core/helpers/context-creator.js';
import { RouterExplorer } from '@nestjs/core/router/router-explorer.js';
import { ConfigurationError } from '../../../polar/src/index.js';

export type RouteHandler = (...args: unknown[]) => unknown;

/** The handler that Nest is building. */
export interface Site {
  readonly instance: object;
  readonly handler: object;
  /** Whether it is for an HTTP route. */
  readonly isRoute: boolean;
}

/** The method that a route calls, as the router found it. */
export interface RouteTarget {
  readonly instance: object;
  readonly handler: object;
  readonly key: string;
}

/** One application's say in how Nest builds its handlers. */
export interface Hooks {
  /** Given the guards, interceptors, pipes or filters that Nest has gathered under the metadata key `kind`. */
  enhancers(kind: string, gathered: unknown[], site: Site): unknown[];
  /** Given everything that a route runs, from its guards to its exception filters. */
  route(handle: RouteHandler, target: RouteTarget): RouteHandler;
}

interface Creator {
  readonly container?: NestContainer;
}

interface Router {
  readonly executionContextCreator: { readonly interceptorsContextCreator: Creator };
}

const applications = new WeakMap<ModulesContainer, Hooks>();
const routeCreators = new WeakSet<Creator>();
let installed = false;

/**
 * Global enhancers are not enough: hybrid applications leave them out, gateways leave out filters, the application's
 * own come before ours, and any interceptor slows every route. So two of Nest's methods are extended, both of which
 * run as a handler is built. They hold no state, and do nothing for an application that has not come here.
 */
export function hookInto(application: ModulesContainer, hooks: Hooks): void {
  if (!installed) install();
  installed = true;
  applications.set(application, hooks);
}

function install(): void {
  extend(ContextCreator.prototype, 'createContext', (creator: Creator, build, [instance, handler, kind]) => {
    const gathered = build() as unknown[];
    const site = { instance: instance as object, handler: handler as object, isRoute: routeCreators.has(creator) };
    return hooksOf(creator)?.enhancers(kind as string, gathered, site) ?? gathered;
  });

  extend(RouterExplorer.prototype, 'createCallbackProxy', (router: Router, build, [instance, handler, key]) => {
    const creator = router.executionContextCreator.interceptorsContextCreator;
    routeCreators.add(creator);
    const handle = build() as RouteHandler;
    const target = { instance, handler, key } as RouteTarget;
    return hooksOf(creator)?.route(handle, target) ?? handle;
  });
}

function hooksOf({ container }: Creator): Hooks | undefined {
  return container && applications.get(container.getModules());
}

/**
 * Puts `around` in the place of a method, and returns the new method. `proceed` calls the original, with the same
 * arguments unless given others.
 */
export function extend<Self>(
  holder: object,
  name: string,
  around: (self: Self, proceed: (args?: unknown[]) => unknown, args: unknown[]) => unknown,
): RouteHandler {
  const original: unknown = Reflect.get(holder, name);
  if (typeof original !== 'function') {
    throw new ConfigurationError(`This version of Nest is not supported: ${holder.constructor.name} has no ${name}()`);
  }
  function extended(this: Self, ...args: unknown[]): unknown {
    return around(this, (given = args) => Reflect.apply(original as RouteHandler, this, given), args);
  }
  // Nest reads a handler's metadata along its prototype chain.
  Object.setPrototypeOf(extended, original);
  Object.defineProperty(holder, name, { value: extended, writable: true, configurable: true });
  return extended;
}
