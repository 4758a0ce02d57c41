import type { Observable } from 'rxjs';
import { addClassRule, addMethodRule, declare, type Declaration } from '../../../authorization/src/index.js';
import { ConfigurationError } from '../../../polar/src/index.js';
import { adoptInstancesOf } from './adoption.js';
import { NEST } from './nest-framework.js';

/** Goes on a class or a method, or on a field or getter of an object that `@AuthorizeReturnObject` hands out. */
export type RuleDecorator = ClassDecorator & MethodDecorator & PropertyDecorator;

type OneOrStream<Result> = Result | Observable<Result> | AsyncIterable<Result>;
type MethodGiving<Result> = (...args: never[]) => OneOrStream<Result> | PromiseLike<OneOrStream<Result>>;

/** What `@PostAuthorize` is. The extra signature lets TypeScript infer `Result` from the method that is decorated. */
export type ResultDecorator<Result> = RuleDecorator &
  ((target: object, key: string | symbol, descriptor: TypedPropertyDescriptor<MethodGiving<Result>>) => void);

export function ruleDecorator(kind: Declaration['kind'], rule?: unknown, options: object = {}): RuleDecorator {
  return (target: object, key?: string | symbol, descriptor?: PropertyDescriptor | number): void => {
    // One for each use, since one decorator may be put in several places.
    const declaration = { kind, rule, options };
    const refuse = (place: string, fix: string): never => {
      const { name } = typeof target === 'function' ? target : target.constructor;
      throw new ConfigurationError(`${name}.${String(key ?? 'constructor')}: @${kind} cannot guard ${place}; ${fix}`);
    };
    if (typeof descriptor === 'number') return refuse('a parameter', 'put it on the method');
    if (typeof target === 'function' && key !== undefined)
      return refuse('a static member', 'make it an instance method');
    if (descriptor?.set && !descriptor.get) return refuse('a setter', 'make it an instance method');

    const prototype = typeof target === 'function' ? (target.prototype as object) : target;
    if (key === undefined) {
      addClassRule(prototype, declaration, NEST);
    } else if (typeof descriptor?.value === 'function') {
      descriptor.value = addMethodRule(prototype, key, descriptor.value as () => unknown, declaration, NEST);
    } else {
      return declare(prototype, key, declaration);
    }
    adoptInstancesOf(prototype);
  };
}
