import type { SecurityEvents } from '../../../authentication/src/index.js';
import { RuleError } from '../decisions/rule-error.js';
import type { Environment } from '../expressions/environment.js';
import { PropertyRules } from '../views/property-rules.js';
import { compileMethod, type Configuration } from './compile-method.js';
import { hasAnyRule, rulesFor } from './declarations.js';
import type { Framework } from './framework.js';
import type { GuardedMethod } from './guarded-method.js';
import type { ManagerOptions } from './manager-options.js';
import { Managers } from './managers.js';
import { Application, manage, own } from './ownership.js';
import { reportProblems, type Problem } from './problems.js';
import { prototypeOf, type Key } from './prototypes.js';
import { heldClasses, unguardedFields, unguardedProperties } from './provided-objects.js';
import { markBehind } from './proxies.js';
import { SecuredMethod } from './secured-method.js';
import { guardClass, guardInstance } from './wrapping.js';

interface SecuredClass {
  guards: ReadonlyMap<Key, GuardedMethod>;
  readonly compiled: Map<GuardedMethod, SecuredMethod>;
  /** Whether an instance has been looked into. One stands for all, as a class may be made for every request. */
  inspected: boolean;
  managed: boolean;
}

/** Finds what the framework, or something else on a method, would do to defeat its rules. */
export type Review = (method: SecuredMethod, prototype: object, key: Key) => Problem[];

/**
 * One application's method rules. It exists before its options do, because those may come from a factory that
 * depends on guarded services.
 *
 * A decorator records a rule (declarations.ts) and wraps the method (wrapping.ts, guarded-method.ts), once for the
 * process. On a call, the wrapper finds the object's application (ownership.ts), which has compiled the rules for the
 * object's class (compile-method.ts) and runs them (secured-method.ts), less any already seen to (passes.ts).
 */
export class MethodSecurity extends Application {
  closed = false;
  private configuration: Configuration | undefined;
  private readonly classes = new WeakMap<object, SecuredClass>();
  /** What the objects adopted so far got wrong; gone once the application has started. */
  private pending: Problem[] | undefined = [];

  constructor(
    private readonly framework: Framework,
    readonly events: SecurityEvents,
  ) {
    super();
  }

  get configured(): boolean {
    return this.configuration !== undefined;
  }

  get environment(): Environment {
    return this.settings.environment;
  }

  configure(environment: Environment, managers?: readonly ManagerOptions[]): void {
    const { events, framework } = this;
    this.configuration = {
      application: this,
      environment,
      events,
      managers: new Managers(managers, environment, framework),
      properties: new PropertyRules(environment, events, framework),
    };
  }

  /** The guarded methods of a class. The first call wraps any that only inherit their rules. */
  guardsOf(prototype: object): ReadonlyMap<Key, GuardedMethod> {
    return this.classOf(prototype).guards;
  }

  /** Wraps the methods of a class that a manager matches. It is for the application's own classes, not its framework's. */
  applyManagers(prototype: object): void {
    const managers = this.configuration?.managers;
    const secured = this.classOf(prototype);
    if (!managers || managers.isEmpty || secured.managed) return;
    secured.guards = guardClass(prototype, this.framework, (key) => managers.covers(prototype, key));
    secured.managed = true;
    secured.inspected = false;
  }

  /** Makes this the application whose configuration the rules on `instance` follow. */
  adopt(instance: unknown): void {
    const prototype = prototypeOf(instance);
    if (!prototype) return;
    const object = instance as object;
    const secured = this.classOf(prototype);
    if (!secured.inspected) {
      const problems = this.unguardedFieldsOf(object, prototype, secured);
      if (problems.length > 0 && !this.pending) throw reportProblems(problems);
      this.pending?.push(...problems);
      for (const held of heldClasses(object)) this.classOf(held);
      secured.inspected = true;
    }
    guardInstance(object, secured.guards);
    own(object, this, secured.compiled);
    const mark = secured.guards.size > 0 && markBehind(object);
    if (mark) own(mark, this, secured.compiled);
  }

  /** Compiles every rule of these classes, and throws one error that lists all mistakes, with those already `found`. */
  verify(prototypes: Iterable<object>, review: Review, found: readonly Problem[]): void {
    const problems = [...found, ...(this.pending ?? [])];
    for (const prototype of prototypes) {
      const { guards, managed } = this.classOf(prototype);
      problems.push(...unguardedProperties(prototype, guards));
      for (const [key, guard] of guards) {
        const method = this.compile(guard, prototype);
        problems.push(...(Array.isArray(method) ? method : review(method, prototype, key)));
      }
      if (managed && guards.size > 0) manage(prototype, this);
    }
    problems.push(...this.settings.managers.idle());
    if (problems.length > 0) throw reportProblems(problems);
    this.pending = undefined;
  }

  /** Compiles at first use what `verify` has not seen, so no check depends on the order of start-up. */
  secure(guard: GuardedMethod, prototype: object): SecuredMethod {
    const method = this.compile(guard, prototype);
    if (method instanceof SecuredMethod) return method;
    throw reportProblems(method);
  }

  private get settings(): Configuration {
    if (this.configuration) return this.configuration;
    throw new RuleError('rule_without_application', 'A rule was needed before SecurityModule had its options');
  }

  private unguardedFieldsOf(instance: object, prototype: object, { managed }: SecuredClass): Problem[] {
    if (!managed && !hasAnyRule(prototype)) return [];
    const hasRule = (key: Key): boolean =>
      rulesFor(prototype, prototype, key, this.framework).length > 0 ||
      (managed && this.settings.managers.covers(prototype, key));
    return unguardedFields(instance, prototype, hasRule);
  }

  private classOf(prototype: object): SecuredClass {
    let secured = this.classes.get(prototype);
    if (!secured) {
      secured = {
        guards: guardClass(prototype, this.framework),
        compiled: new Map(),
        inspected: false,
        managed: false,
      };
      this.classes.set(prototype, secured);
    }
    return secured;
  }

  private compile(guard: GuardedMethod, prototype: object): SecuredMethod | Problem[] {
    const { compiled } = this.classOf(prototype);
    const method = compiled.get(guard) ?? compileMethod(guard, prototype, this.settings);
    if (method instanceof SecuredMethod) compiled.set(guard, method);
    return method;
  }
}
