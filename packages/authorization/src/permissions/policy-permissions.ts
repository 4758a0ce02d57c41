import type { Authentication } from '../../../authentication/src/index.js';
import {
  andThen,
  ConfigurationError,
  type Awaitable,
  type Entity,
  type FactInput,
  type LivePolicy,
  type Solver,
} from '../../../polar/src/index.js';
import { RuleError } from '../decisions/rule-error.js';
import type { Environment } from '../expressions/environment.js';
import { mapInTurn } from '../expressions/evaluation.js';
import { isMissing, isPlainObject } from '../expressions/values/logic.js';
import { readLoaders, type Load, type Loader } from './loaders.js';
import { isId, Reference, type Permissions } from './permissions.js';

/** How rules put their questions to the policy. */
export interface PolicyPermissionOptions {
  /**
   * Who the caller is in the policy: by default `User` with `principal.id`, or `ServiceAccount`, or nobody when anonymous.
   * It is also called for the anonymous caller. Return nothing to deny.
   */
  readonly actor?: (authentication: Authentication) => Awaitable<object | null | undefined>;
  /** Answer 404, not 403, when `hasPermission` fails on something that the caller may not `read`. */
  readonly hideUnreadable?: boolean;
  /** By type: how to turn an id into an object, or into context facts. */
  readonly loaders?: Readonly<Record<string, Loader>>;
}

/** A target as the policy is asked about it. */
interface Question {
  readonly resource: unknown;
  readonly facts?: readonly FactInput[];
}

type Actor = object | null | undefined;

const READ = 'read';
const USER = 'User';
const SERVICE_ACCOUNT = 'ServiceAccount';

export class PolicyPermissions implements Permissions {
  private readonly actorOf: NonNullable<PolicyPermissionOptions['actor']>;
  private readonly hideUnreadable: boolean;
  private readonly loaders: ReadonlyMap<string, Load>;
  private readonly readsObjects: boolean;
  /** The types and permissions that rules and loaders name, which a new policy must have too. */
  private readonly named = new Map<string, readonly [type: string | undefined, permission?: string]>();

  constructor(
    private readonly policy: LivePolicy,
    {
      actor = (caller) => this.defaultActorOf(caller),
      hideUnreadable = false,
      loaders = {},
    }: PolicyPermissionOptions = {},
    provider: Environment['provider'],
  ) {
    if (typeof actor !== 'function') throw new ConfigurationError('policy.actor must be a function');
    if (typeof hideUnreadable !== 'boolean') throw new ConfigurationError('policy.hideUnreadable must be a boolean');
    this.actorOf = (caller) => (caller.serviceAccount ? this.unlessUser(actor(caller), caller) : actor(caller));
    this.hideUnreadable = hideUnreadable;
    this.loaders = readLoaders(loaders, this.solver, provider);
    this.readsObjects = this.solver.dialect === 'library';
    for (const type of this.loaders.keys()) this.named.set(`policy.loaders.${type}`, [type]);
    policy.reviews.push((next) => this.unmetBy(next));
  }

  private get solver(): Solver {
    return this.policy.solver;
  }

  hasPermission(authentication: Authentication, target: unknown, permission: string): Awaitable<boolean | undefined> {
    return this.ask('checks', authentication, target, permission);
  }

  hasPermissionOnEach(
    authentication: Authentication,
    targets: readonly unknown[],
    permission: string,
  ): Awaitable<boolean[]> {
    return andThen(this.actorOf(authentication), (actor) => {
      if (!this.isUsable(actor)) return targets.map(() => false);
      const asked = mapInTurn(targets, (target) => this.questionAbout(target, authentication));
      return andThen(asked, (questions) => {
        const answerable = questions.filter((question) => question !== undefined);
        return andThen(this.decideAll(actor, permission, answerable), (answers) => {
          let next = 0;
          return questions.map((question) => question !== undefined && answers[next++] === true);
        });
      });
    });
  }

  hides(authentication: Authentication, target: unknown, permission: string): Awaitable<boolean> {
    if (!this.hideUnreadable) return false;
    // It is not the rule's own question, so it is neither validated nor logged.
    return permission === READ || andThen(this.ask('solver', authentication, target, READ), (readable) => !readable);
  }

  whyNeverGranted(type: string | undefined, permission?: string): string | undefined {
    const lacksLoader = this.readsObjects && type !== undefined && !this.loaders.has(type);
    return this.solver.whyNeverAllowed(type, permission) ?? (lacksLoader ? noLoader(type) : undefined);
  }

  relyOn(where: string, type: string | undefined, permission: string | undefined): void {
    const names = [type, permission].flatMap((name) => (name === undefined ? [] : `'${name}'`));
    if (names.length > 0) this.named.set(`${where} asks hasPermission with ${names.join(', ')}`, [type, permission]);
  }

  private unmetBy(next: Solver): string[] {
    return [...this.named].flatMap(([place, names]) => {
      const problem = next.whyNeverAllowed(...names);
      return problem ? `${place}: ${problem}` : [];
    });
  }

  private ask(
    whom: 'checks' | 'solver',
    authentication: Authentication,
    target: unknown,
    permission: string,
  ): Awaitable<boolean | undefined> {
    return andThen(this.actorOf(authentication), (actor) => {
      if (!this.isUsable(actor)) return undefined;
      return andThen(this.questionAbout(target, authentication), (question) =>
        question ? this.policy[whom].decide(actor, permission, question.resource, question) : undefined,
      );
    });
  }

  private decideAll(actor: unknown, permission: string, questions: readonly Question[]): Awaitable<boolean[]> {
    // Read once, so that a reload cannot split the batch.
    const { checks } = this.policy;
    // One target's context facts must not count for another.
    if (questions.some(({ facts }) => facts)) {
      return mapInTurn(questions, (each) => checks.decide(actor, permission, each.resource, each));
    }
    return checks.decideAll(
      actor,
      permission,
      questions.map(({ resource }) => resource),
    );
  }

  /** In the cloud dialect a loader also serves a target given as an object, which needs the same facts. */
  private questionAbout(target: unknown, authentication: Authentication): Awaitable<Question | undefined> {
    const isReference = target instanceof Reference;
    if (isReference ? !isId(target.id) : !this.isUsable(target)) return undefined;
    const entity = isReference ? { type: target.type, id: String(target.id) } : this.solver.entityOf(target);
    const load = entity && this.loaders.get(entity.type);
    if (!load) {
      if (isReference && this.readsObjects) throw new RuleError('rule_failed', noLoader(target.type));
      return { resource: entity ?? target };
    }
    return andThen(load(entity.id, authentication), (loaded) => {
      if (!loaded) return undefined;
      if (!Array.isArray(loaded)) return { resource: loaded };
      return this.areAboutAnother(loaded, entity) ? undefined : { resource: entity, facts: loaded };
    });
  }

  /** Asked for '01', a database may find row 1. Its facts would miss the entity asked about, and `not` would grant. */
  private areAboutAnother(facts: readonly FactInput[], asked: Entity): boolean {
    const sameType = facts
      .flatMap((fact) => (Array.isArray(fact) ? fact.slice(1) : []))
      .map((value) => (typeof value === 'object' && value !== null ? this.solver.entityOf(value) : undefined))
      .filter((entity) => entity?.type === asked.type);
    return sameType.length > 0 && !sameType.some((entity) => entity?.id === asked.id);
  }

  /** An `actor` function written with only users in mind would give a service account all that any user may do. */
  private unlessUser(actor: Awaitable<Actor>, { principal }: Authentication): Awaitable<Actor> {
    return andThen(actor, (found) => {
      const entity = this.isUsable(found) ? this.solver.entityOf(found) : undefined;
      return entity?.type === USER && entity.id === principal?.id ? undefined : found;
    });
  }

  private defaultActorOf(authentication: Authentication): Awaitable<Actor> {
    const { principal, serviceAccount } = authentication;
    if (!principal) return undefined;
    if (serviceAccount !== undefined) {
      // A bare object with this id would match a library rule that compares it with a user's.
      if (this.readsObjects) return this.loaders.get(SERVICE_ACCOUNT)?.(serviceAccount, authentication);
      return this.solver.actorWithId(SERVICE_ACCOUNT, serviceAccount);
    }
    const load = this.readsObjects ? this.loaders.get(USER) : undefined;
    return load ? load(principal.id, authentication) : this.solver.actorWithId(USER, principal.id);
  }

  /** Ids come from callers, so a useless one is a denial. Any other wrong shape is a bug, which the engine reports. */
  private isUsable(value: unknown): boolean {
    if (isMissing(value)) return false;
    if (this.readsObjects || typeof value !== 'object' || !('id' in value || isPlainObject(value))) return true;
    const { id } = value as { id?: unknown };
    return typeof id === 'object' && id !== null ? !isPlainObject(value) : isId(id);
  }
}

function noLoader(type: string): string {
  return `the library dialect reads objects, so an id needs a loader; add \`${type}\` to policy.loaders`;
}
