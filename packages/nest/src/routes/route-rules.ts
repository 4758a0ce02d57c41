import { Injectable, type ExecutionContext } from '@nestjs/common';
import { ContextIdFactory } from '@nestjs/core';
import { MethodSecurity, type SecuredMethod } from '../../../authorization/src/index.js';
import { andThen, type Awaitable } from '../../../polar/src/index.js';
import type { Call } from '../authentication/call.js';
import { Container, type Wrapper } from '../method-security/container.js';
import { perHandler } from '../pipeline/per-handler.js';
import { requestOf } from '../transports/transport.js';
import { RouteBindings } from './route-bindings.js';

interface Handler {
  readonly method: SecuredMethod;
  /** More than one when several modules list the class. */
  readonly owners: readonly Wrapper[];
}

/** What the guard asks about the route rules and method rules of the handler in hand, on any transport. */
@Injectable()
export class RouteRules {
  private readonly handlerOf = perHandler((context) =>
    this.find(context.getClass().prototype as object, context.getHandler()),
  );

  constructor(
    private readonly security: MethodSecurity,
    private readonly container: Container,
    private readonly bindings: RouteBindings,
  ) {}

  /** Whether the route's rule or the handler's is a bare `permitAll`, which implies `@Public()`. */
  isOpen(context: ExecutionContext): boolean {
    return this.handlerOf(context)?.method.open || (this.bindings.demandOf(context)?.open ?? false);
  }

  /** Decides the route rules, then the handler's pre-rules that need no argument. Throws or rejects on a denial. */
  authorize(context: ExecutionContext, { scope }: Call): Awaitable<void> {
    scope.application = this.security;
    const demand = this.bindings.demandOf(context);
    return demand ? andThen(demand.enforce(scope), () => this.admit(context, scope)) : this.admit(context, scope);
  }

  /** Leaves the grant in the scope, so that the handler's call need not decide the same rules again. */
  private admit(context: ExecutionContext, scope: Call['scope']): Awaitable<void> {
    const handler = this.handlerOf(context);
    if (!handler || handler.method.chain.early === 0) return undefined;
    const { method, owners } = handler;
    const { authentication } = scope;
    return andThen(method.admit(scope), () => {
      const isFor = (target: unknown): boolean => owners.some((owner) => serves(owner, target, context));
      scope.admission = { method, authentication, isFor, spent: false };
    });
  }

  private find(prototype: object, callback: object): Handler | null {
    const owners = this.container.wrappers().filter(({ metatype }) => metatype?.prototype === prototype);
    // An instance may have replaced a handler, as by binding it.
    const holders = [prototype, ...owners.map(({ instance }) => instance ?? prototype)];
    for (const [key, guard] of this.security.guardsOf(prototype)) {
      if (guard.made(callback) || holders.some((holder) => Reflect.get(holder, key) === callback)) {
        return { method: this.security.secure(guard, prototype), owners };
      }
    }
    return null;
  }
}

/** Whether `target` is the instance that Nest calls. Where that cannot be known, the rules are decided again. */
function serves(owner: Wrapper, target: unknown, context: ExecutionContext): boolean {
  if (owner.isDependencyTreeStatic()) return owner.instance === target;
  const request = requestOf(context);
  return !!request && owner.getInstanceByContextId(ContextIdFactory.getByRequest(request)).instance === target;
}
