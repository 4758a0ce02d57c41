import type { ExecutionContext, Type } from '@nestjs/common';
import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host.js';
import type { ExternalContextCreator } from '@nestjs/core/helpers/external-context-creator.js';
import { MetadataScanner, type DiscoveryService } from '@nestjs/core';
import { runInScope, type Caller } from '../../../../authentication/src/index.js';
import { classesOf, prototypeOf } from '../../../../authorization/src/index.js';
import { Call } from '../../authentication/call.js';
import { toHttpException } from '../../errors/to-http-exception.js';
import { builtInstances, classOf } from '../../method-security/container.js';
import { isFieldResolver } from '../../method-security/nest-framework.js';
import { FIELD_MIDDLEWARE_METADATA } from '../../pipeline/metadata-keys.js';
import { extend, type RouteHandler } from '../../pipeline/nest-hooks.js';
import { runGuard, type SecuredApplication } from '../../pipeline/secured-application.js';
import { valueAt } from '../foreign-objects.js';
import { GRAPHQL, rootFieldOf } from './graphql-transport.js';
import { readAs } from './subscriptions.js';

interface Resolver {
  readonly type: Type;
  readonly handler: RouteHandler;
  readonly resolve: RouteHandler;
  /** Which enhancers Nest runs for a field resolver. A query, mutation or subscription has all, and no such options. */
  readonly enhancers: { readonly guards?: boolean } | undefined;
}

/** By each operation's context, the caller of each of its root fields. */
const operations = new WeakMap<object, Map<unknown, Caller>>();

/** Runs each resolver as its caller. graphql-js calls a field's resolver outside its parent's, and mostly with no guard. */
export function secureResolvers(creator: ExternalContextCreator, application: SecuredApplication): void {
  avoidShortCuts(application.discovery);
  extend(creator, 'create', (_, build, [instance, handler, , , , , , enhancers, contextType]) => {
    const resolve = build();
    if (contextType !== 'graphql') return resolve;
    const [type] = classesOf(prototypeOf(instance)!);
    const resolver = { type, handler, resolve, enhancers } as Resolver;
    return (...args: unknown[]) =>
      resolver.enhancers ? resolveField(resolver, args, application) : resolveRoot(resolver, args, application);
  });
}

async function resolveRoot(resolver: Resolver, args: unknown[], application: SecuredApplication): Promise<unknown> {
  const call = new Call(GRAPHQL, args, application.security);
  const result = await runInScope(call.scope, () => resolver.resolve(...args));
  if (call.carrier && call.admittedTo && !(result instanceof Error)) {
    const roots = operations.get(call.carrier) ?? new Map<unknown, Caller>();
    operations.set(call.carrier, roots.set(rootFieldOf(args), call.caller));
  }
  const subscribes = valueAt(args[3], 'operation', 'operation') === 'subscription';
  return subscribes ? readAs(result, call, application.gate, contextOf(resolver, args)) : result;
}

async function resolveField(resolver: Resolver, args: unknown[], application: SecuredApplication): Promise<unknown> {
  const call = new Call(GRAPHQL, args, application.security);
  const root = call.carrier && operations.get(call.carrier)?.get(rootFieldOf(args));
  if (root) call.identify(root);
  try {
    // A root field that is not Nest's, such as a subgraph's `_entities`, has had no guard.
    if (!root && application.isGlobal && !resolver.enhancers?.guards) {
      await runInScope(call.scope, () => runGuard(application, contextOf(resolver, args)));
    }
    return await runInScope(call.scope, () => resolver.resolve(...args));
  } catch (error) {
    throw toHttpException(error, contextOf(resolver, args), call.caller);
  }
}

function contextOf({ type, handler }: Resolver, args: unknown[]): ExecutionContext {
  const context = new ExecutionContextHost(args, type, handler);
  context.setType('graphql');
  return context;
}

/** Nest hands a field resolver straight to graphql-js if it has no parameter decorator and no middleware. */
export function avoidShortCuts(discovery: DiscoveryService): void {
  for (const wrapper of discovery.getProviders()) {
    const prototypes = [classOf(wrapper)?.prototype as object | undefined, ...builtInstances(wrapper).map(prototypeOf)];
    for (const prototype of new Set(prototypes)) if (prototype) avoidShortCutsIn(prototype);
  }
}

function avoidShortCutsIn(prototype: object): void {
  for (const name of new MetadataScanner().getAllMethodNames(prototype)) {
    if (!isFieldResolver(prototype, name)) continue;
    if (Reflect.hasMetadata(ROUTE_ARGS_METADATA, prototype.constructor, name)) continue;
    const method = Reflect.get(prototype, name) as object;
    const middleware = Reflect.getMetadata(FIELD_MIDDLEWARE_METADATA, method) as unknown[] | undefined;
    if (!middleware?.length) Reflect.defineMetadata(FIELD_MIDDLEWARE_METADATA, [passOn], method);
  }
}

const passOn = (_field: unknown, next: () => unknown): unknown => next();
