import { andThen, isPromiseLike, type Awaitable } from '../awaitable.js';
import type { Request } from '../engine/request.js';
import type { QueryOptions, ResourceList, QueryRow, Solver, TestResult } from '../engine/solver.js';
import { quote, type Diagnostic } from '../errors/diagnostic.js';
import { didYouMean } from '../errors/near-miss.js';
import { RequestError } from '../errors/request-error.js';
import type { Explanation } from '../explain/explanation.js';
import { Wildcard } from '../facts/fact.js';
import type { Facts } from '../facts/facts.js';
import { refuse } from '../facts/value-reader.js';
import { parseQuery } from '../syntax/parse.js';
import type { Source } from '../syntax/source.js';
import { answersOf, bindingsOf, isUnconditional, openTestsOf } from './answers.js';
import { LibraryExplainer } from './explain/explain.js';
import type { Interpreter } from './interpreter.js';
import { RequestValidator } from './request-validator.js';
import { neverBound } from './solve/suspension.js';
import { idOnly } from './values/id-only.js';
import { deref, LogicVariable } from './values/terms.js';

function noFacts(): never {
  throw new RequestError(
    'no_facts',
    "A policy in the library dialect reads objects, not facts; see `dialect: 'cloud'`",
  );
}

const refuseFacts = async (): Promise<never> => noFacts();

/** Answers the engine's questions for a library policy. */
export class LibrarySolver implements Solver {
  readonly dialect = 'library';
  readonly warnings: readonly Diagnostic[];
  readonly facts: Facts = { insert: refuseFacts, delete: refuseFacts, get: refuseFacts, batch: refuseFacts };
  private validator: RequestValidator | undefined;
  private explainer: LibraryExplainer | undefined;

  constructor(readonly interpreter: Interpreter) {
    this.warnings = interpreter.policy.warnings;
  }

  decide(actor: unknown, action: unknown, resource: unknown, options?: QueryOptions): Awaitable<boolean> {
    checkRequest(options, actor, action, resource);
    return this.interpreter.holds('allow', [actor, action, resource]);
  }

  decideAll(
    actor: unknown,
    action: unknown,
    resources: readonly unknown[],
    options?: QueryOptions,
  ): Awaitable<boolean[]> {
    return inTurn(resources, (resource) => this.decide(actor, action, resource, options));
  }

  async actions(actor: unknown, given: unknown, options?: QueryOptions): Promise<string[]> {
    checkRequest(options, actor, given);
    const resource: unknown = await given;
    const action = new LogicVariable();
    const machine = this.interpreter.call('allow', [actor, action, resource]);
    const candidates = new Set(
      this.interpreter.policy.namedActions((type) => type.accepts(resource, (value) => value)),
    );
    for await (const found of answersOf(machine, () => deref(action)))
      if (typeof found === 'string') candidates.add(found);
    // Each is checked, since with `cut` an open question can take another way than a check does.
    const actions = [...candidates];
    const allowed = await inTurn(actions, (each) => this.decide(actor, each, resource));
    return actions.filter((_, i) => allowed[i]);
  }

  async list(actor: unknown, action: unknown, typeName: string, options?: QueryOptions): Promise<ResourceList> {
    checkRequest(options, actor, action);
    return this.listWhere(typeName, (resource) => [actor, action, resource]);
  }

  async listActors(
    typeName: string,
    action: unknown,
    resource: unknown,
    options?: QueryOptions,
  ): Promise<ResourceList> {
    checkRequest(options, action, resource);
    return this.listWhere(typeName, (actor) => [actor, action, resource]);
  }

  private async listWhere(
    typeName: string,
    argumentsWith: (unknown: LogicVariable) => unknown[],
  ): Promise<ResourceList> {
    const problem = this.interpreter.policy.usesCut
      ? 'with `cut`, the list could differ from what checks allow'
      : this.whyNeverAllowed(typeName);
    if (problem) throw new RequestError('invalid_value', `Nothing can be listed: ${problem}`);
    const type = this.interpreter.policy.typeNamed(typeName)!;

    const listed = new LogicVariable();
    const machine = this.interpreter.call('allow', argumentsWith(listed));
    const ids = new Set<string>();
    for await (const found of answersOf(machine, () => deref(listed))) {
      if (found instanceof LogicVariable) {
        const tests = openTestsOf(machine);
        const types = (found.waiting ?? []).flatMap(({ goal }) => (goal.kind === 'isa' ? goal.type : []));
        if (types.some((each) => !each.overlaps(type))) continue;
        const untested = tests.find(
          (each) => !(each.goal.kind === 'isa' && found.waiting?.includes(each) && type.isWithin(each.goal.type)),
        );
        if (untested) throw neverBound(untested);
        return { all: true, ids: [...ids] };
      }
      if (type.accepts(found, (value) => value) && isUnconditional(machine)) ids.add(idOf(found));
    }
    return { all: false, ids: [...ids] };
  }

  async explain(actor: unknown, action: unknown, resource: unknown, options?: QueryOptions): Promise<Explanation> {
    checkRequest(options, actor, action, resource);
    this.explainer ??= new LibraryExplainer(this.interpreter);
    return this.explainer.explain('allow', await Promise.all([actor, action, resource]));
  }

  query(source: Source, options?: QueryOptions): AsyncIterable<QueryRow> {
    checkRequest(options);
    const search = this.interpreter.query(parseQuery(source, 'library'));
    const types = [...this.interpreter.policy.registry.classes.keys()];
    return answersOf(search.machine, () => {
      isUnconditional(search.machine);
      return Object.fromEntries(bindingsOf(search, () => new Wildcard(types)));
    });
  }

  entityOf(): undefined {
    return undefined;
  }

  actorWithId(type: string, id: string): object {
    const registered = this.interpreter.policy.registry.classes.get(type)?.at(-1);
    return idOnly((registered?.type ?? Object).prototype as object, id);
  }

  /** This dialect's tests are its inline queries, and those have run at load. */
  async runTests(): Promise<TestResult[]> {
    return [];
  }

  validate(request: Request): void {
    (this.validator ??= new RequestValidator(this.interpreter.policy)).validate(request);
  }

  whyNeverAllowed(type: string | undefined): string | undefined {
    const { classes } = this.interpreter.policy.registry;
    if (type === undefined || classes.has(type)) return undefined;
    return [`no class is registered as ${quote(type)}`, didYouMean(type, classes.keys())].filter(Boolean).join('; ');
  }
}

/** `nil` is a value that a policy can test for. `undefined` is nearly always a slip, and a catch-all would grant it. */
function checkRequest(options: QueryOptions | undefined, ...values: unknown[]): void {
  if (options?.facts !== undefined) noFacts();
  if (values.includes(undefined)) refuse('An actor, action or resource', 'a value or null', undefined);
}

function inTurn<Item>(items: readonly Item[], decide: (item: Item) => Awaitable<boolean>): Awaitable<boolean[]> {
  const decisions: boolean[] = [];
  const from = (start: number): Awaitable<boolean[]> => {
    for (let i = start; i < items.length; i++) {
      const decision = decide(items[i]!);
      if (isPromiseLike(decision)) return andThen(decision, (settled) => from(decisions.push(settled)));
      decisions.push(decision);
    }
    return decisions;
  };
  return from(0);
}

function idOf(resource: unknown): string {
  const { id } = resource as { id?: unknown };
  if (typeof id === 'string' || typeof id === 'number' || typeof id === 'bigint') return String(id);
  return refuse('The `id` of a listed resource', 'a string or an integer', id);
}
