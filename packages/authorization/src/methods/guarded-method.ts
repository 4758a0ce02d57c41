import { currentScope } from '../../../authentication/src/index.js';
import type { Body } from '../rules/call.js';
import { deliver, deliveryOf, type Delivery } from './delivery.js';
import type { Framework } from './framework.js';
import { securedMethodOf } from './ownership.js';
import type { Layer } from './passes.js';
import type { Key } from './prototypes.js';

/**
 * A method that is wrapped, for every application in the process. It holds no rules: those depend on the class and the
 * application of the object that it is called on.
 */
export class GuardedMethod {
  private innermost: Body | undefined;
  private layers = 0;
  private readonly wrappers = new WeakSet<object>();

  constructor(
    /** The prototype that the method's code is in. */
    readonly writtenIn: object,
    readonly key: Key,
    readonly framework: Framework,
  ) {}

  /**
   * A function that looks like `body` and enforces the rules around it. `body` may hide an earlier one of these, and
   * may be bound to its `owner`, and so be called without it.
   */
  wrap(body: Body, owner?: object): Body {
    const innermost = (this.innermost ??= body);
    const layer: Layer = { body, depth: this.layers++ };
    // Worked out at first use, when every decorator has run.
    let delivery: Delivery | undefined;
    const call = (target: unknown, args: unknown[]): unknown => {
      delivery ??= deliveryOf([body, innermost], this);
      if (delivery === 'value') return this.enforce(layer, target, args, false);
      if (delivery === 'value or promise') return this.enforce(layer, target, args, true);
      return deliver(delivery, () => this.enforce(layer, target, args, true));
    };
    const wrapper = function (this: unknown, ...args: unknown[]): unknown {
      return call(owner ?? this, args);
    };
    imitate(body, wrapper);
    this.framework.copyMetadata(body, wrapper);
    this.wrappers.add(wrapper);
    return wrapper;
  }

  /** Whether `method` is one of its wrappers, even one that has been wrapped again since. */
  made(method: object): boolean {
    return this.wrappers.has(method);
  }

  private enforce(layer: Layer, target: unknown, args: unknown[], mayWait: boolean): unknown {
    const scope = currentScope();
    const method = securedMethodOf(this, target, scope);
    return method ? method.invoke(layer, scope, target, args, mayWait) : layer.body.apply(target, args);
  }
}

/** Gives `wrapper` the name, length and other properties of `original`. */
function imitate(original: Body, wrapper: Body): void {
  const {
    prototype: _prototype,
    arguments: _arguments,
    caller: _caller,
    ...properties
  } = Object.getOwnPropertyDescriptors<object>(original);
  Object.defineProperties(wrapper, properties);
  // An async function is recognised by its prototype.
  Object.setPrototypeOf(wrapper, Object.getPrototypeOf(original) as object);
}
