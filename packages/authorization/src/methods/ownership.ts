// A wrapper is shared by the whole process. This is how a call finds the one application whose rules it follows.
import type { Scope } from '../../../authentication/src/index.js';
import { RuleError } from '../decisions/rule-error.js';
import { rulesFor } from './declarations.js';
import type { GuardedMethod } from './guarded-method.js';
import { nameOf, prototypeOf } from './prototypes.js';
import { markOf } from './proxies.js';
import type { SecuredMethod } from './secured-method.js';

/** What a wrapper needs from an application. */
export abstract class Application {
  abstract readonly configured: boolean;
  abstract readonly closed: boolean;
  abstract secure(guard: GuardedMethod, prototype: object): SecuredMethod;
}

type CompiledMethods = ReadonlyMap<GuardedMethod, SecuredMethod>;

interface Ownership {
  /** Nearly always one, but the same object can be given to several applications as a value. */
  readonly owners: readonly Application[];
  /** With a single owner, a short cut to what it has compiled for the object's class. */
  readonly compiled: CompiledMethods | undefined;
}

const ownerships = new WeakMap<object, Ownership>();
/** By prototype. A class with no decorator has nothing to tell us of each instance that is made of it. */
const managedBy = new WeakMap<object, readonly Application[]>();

function joining(application: Application, others: readonly Application[] = []): Application[] {
  return [...others.filter((other) => other !== application && !other.closed), application];
}

export function own(instance: object, application: Application, compiled: CompiledMethods): void {
  const owners = joining(application, ownerships.get(instance)?.owners);
  ownerships.set(instance, { owners, compiled: owners.length === 1 ? compiled : undefined });
}

export function manage(prototype: object, application: Application): void {
  managedBy.set(prototype, joining(application, managedBy.get(prototype)));
}

/** The rules that `guard` enforces on `target`. None if it was wrapped only for the managers of another application. */
export function securedMethodOf(
  guard: GuardedMethod,
  target: unknown,
  scope: Scope | undefined,
): SecuredMethod | undefined {
  const ownership = ownerships.get(target as object) ?? ownerships.get(markOf(target) as object);
  const compiled = ownership?.compiled?.get(guard);
  if (compiled) return compiled;

  const prototype = prototypeOf(target) ?? guard.writtenIn;
  const application = choose(ownership?.owners, scope);
  if (application?.configured) return application.secure(guard, prototype);

  const name = nameOf(guard.writtenIn, guard.key);
  if (rulesFor(prototype, guard.writtenIn, guard.key, guard.framework).length > 0) {
    throw withoutApplication(name, application ? TOO_SOON : ownership ? SEVERAL : NONE);
  }
  const managing = application ? [] : (managedBy.get(prototype) ?? []).filter(({ closed }) => !closed);
  if (managing.length > 1) throw withoutApplication(name, SEVERAL);
  return managing[0]?.secure(guard, prototype);
}

/** The application that made the object, or else the one whose request is being served. Never a guess. */
function choose(owners: readonly Application[] | undefined, scope: Scope | undefined): Application | undefined {
  if (owners?.length === 1) return owners[0];
  const serving = scope?.application;
  if (serving instanceof Application && (!owners || owners.includes(serving))) return serving;
  const open = owners?.filter(({ closed }) => !closed);
  return open?.length === 1 ? open[0] : undefined;
}

const TOO_SOON = 'it was called before SecurityModule had its options; call it from onModuleInit or later';
const SEVERAL = 'its object belongs to several applications; give each an instance of its own';
const NONE = 'its object belongs to no application; import SecurityModule, and let the application create the object';

function withoutApplication(method: string, problem: string): RuleError {
  return new RuleError('rule_without_application', `${method} has a rule, but ${problem}`);
}
