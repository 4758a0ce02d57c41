import { ANONYMOUS, currentScope, runInScope, type Scope } from '../../../authentication/src/index.js';
import type { Awaitable } from '../../../polar/src/index.js';
import type { Body } from '../rules/call.js';
import { RuleChain } from '../rules/rule-chain.js';
import type { Declaration } from '../rules/rule-kinds.js';
import { replacedRules, spendAdmission, spendRelay, type Layer, type MethodScope } from './passes.js';
import type { Key } from './prototypes.js';

const NO_BODY: Body = () => undefined;

/** One method of one class, with its rules compiled for one application. */
export class SecuredMethod {
  private readonly earlyRules: RuleChain;
  private readonly anonymous: Scope;

  constructor(
    private readonly key: Key,
    readonly chain: RuleChain,
    /** Whether it says, with `@PermitAll()` or a bare `permitAll`, that anyone may call it. */
    readonly open: boolean,
    /** The rules of the method that it overrides, as far as its own replace them. */
    private readonly replaced: ReadonlySet<Declaration>,
    application: object,
  ) {
    this.earlyRules = new RuleChain(chain.before.slice(0, chain.early), {
      ...chain.setting,
      present: undefined,
      shadows: undefined,
    });
    this.anonymous = { authentication: ANONYMOUS, application };
  }

  /** Decides the rules that need nothing but the caller, ahead of the call. Throws or rejects on a denial. */
  admit(scope: Scope): Awaitable<unknown> {
    const call = { scope, target: undefined, args: [], body: NO_BODY, mayWait: true };
    return runInScope(scope, () => this.earlyRules.invoke(call));
  }

  invoke(
    layer: Layer,
    scope: MethodScope = this.anonymous,
    target: unknown,
    args: unknown[],
    mayWait: boolean,
  ): unknown {
    const body = layer.depth === 0 && this.replaced.size === 0 ? layer.body : this.withPasses(layer);
    if (spendRelay(scope, this, layer, target, args)) return body.apply(target, args);
    const call = { scope, target, args, body, mayWait };
    const replaced = replacedRules(scope, target, this.key);
    if (replaced) return this.chain.only((check) => !replaced.has(check.declaration)).invoke(call);
    return this.chain.invoke(call, spendAdmission(scope, this, target));
  }

  /** The layer's body, run in a scope that tells the wrappers within what has been seen to. */
  private withPasses({ body, depth }: Layer): Body {
    const { key, replaced, anonymous } = this;
    const run = (target: unknown, args: unknown[]): unknown => {
      const outer = currentScope() ?? anonymous;
      const { authentication } = outer;
      const scope: MethodScope = {
        ...outer,
        ...(depth > 0 && { relay: { method: this, depth, authentication, target, args, spent: false } }),
        ...(replaced.size > 0 && { override: { target, key, replaced } }),
      };
      return runInScope(scope, () => body.apply(target, args));
    };
    return function (this: unknown, ...args: unknown[]): unknown {
      return run(this, args);
    };
  }
}
