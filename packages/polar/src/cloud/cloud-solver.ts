import { andThen, type Awaitable } from '../awaitable.js';
import type { Request } from '../engine/request.js';
import type { QueryOptions, ResourceList, QueryRow, Solver, TestResult } from '../engine/solver.js';
import type { Diagnostic } from '../errors/diagnostic.js';
import type { Explanation } from '../explain/explanation.js';
import { CheckedSource } from '../facts/checked-source.js';
import { attachPolicy, type Delegate, type DelegatingSource } from '../facts/delegate.js';
import type { FactSource } from '../facts/fact-source.js';
import type { Entity, Fact, Value } from '../facts/fact.js';
import { CheckedFacts } from '../facts/facts.js';
import { MemoryStore } from '../facts/memory/memory-store.js';
import { refuse, type ValueReader } from '../facts/value-reader.js';
import { parseQuery } from '../syntax/parse.js';
import type { Source } from '../syntax/source.js';
import { Evaluator } from './evaluator.js';
import { Explainer } from './explain/explainer.js';
import { viewOf } from './policy-view.js';
import { namedActions, whyNeverAllowed } from './policy/actions.js';
import type { CloudPolicy } from './policy/cloud-policy.js';
import { RequestValidator } from './request-validator.js';
import { runTest } from './run-test.js';
import type { Scene } from './solve/run.js';

const NO_FACTS: readonly Fact[] = [];
const MOST_STEPS_EXPLORING = 100_000;

/** Checks the engine's questions to a cloud policy, and gives each to the source's delegate or else to the evaluator. */
export class CloudSolver implements Solver {
  readonly dialect = 'cloud';
  readonly warnings: readonly Diagnostic[];
  readonly facts: CheckedFacts;
  delegate: Delegate | undefined = undefined;
  private readonly evaluator: Evaluator;
  readonly store: MemoryStore | CheckedSource;
  private readonly validator: RequestValidator;
  private ordinary: Evaluator | undefined = undefined;
  private exhaustive: Evaluator | undefined = undefined;

  private constructor(
    readonly policy: CloudPolicy,
    source: FactSource | undefined,
    private readonly values: ValueReader,
    readonly maxSteps: number,
  ) {
    const store = source ? new CheckedSource(source, values) : new MemoryStore(policy.constants);
    this.store = store;
    this.warnings = policy.warnings;
    this.facts = new CheckedFacts(store, values, policy.shapes);
    this.evaluator = new Evaluator(policy, store, maxSteps);
    this.validator = new RequestValidator(policy, this.evaluator.entries, values);
  }

  static async create(
    policy: CloudPolicy,
    source: (FactSource & Partial<DelegatingSource>) | undefined,
    values: ValueReader,
    maxSteps: number,
  ): Promise<CloudSolver> {
    const solver = new CloudSolver(policy, source, values, maxSteps);
    solver.delegate = await source?.[attachPolicy]?.(viewOf(policy, solver.evaluator.entries));
    return solver;
  }

  /** Reads only the source of the scene that it is given. Made once, since each evaluator compiles the policy anew. */
  get sceneEvaluator(): Evaluator {
    return (this.ordinary ??= this.withoutFacts(this.maxSteps, false));
  }

  /** The same, but it goes on past a proof. */
  get explorer(): Evaluator {
    return (this.exhaustive ??= this.withoutFacts(MOST_STEPS_EXPLORING, true));
  }

  decide(
    actor: unknown,
    action: unknown,
    resource: unknown,
    options?: QueryOptions,
    scene?: Scene,
  ): Awaitable<boolean> {
    const who = this.values.read(actor, 'The actor');
    const what = this.values.read(resource, 'The resource');
    const [verb, context] = [readAction(action), this.contextOf(options)];
    return this.delegate?.decide(who, verb, what, context) ?? this.evaluator.decide(who, verb, what, context, scene);
  }

  decideAll(
    actor: unknown,
    action: unknown,
    resources: readonly unknown[],
    options?: QueryOptions,
    scene?: Scene,
  ): Awaitable<boolean[]> {
    const all = resources.map((resource) => this.read(resource, 'The resource'));
    const question = [this.read(actor, 'The actor'), readAction(action), all, this.contextOf(options)] as const;
    return this.delegate?.decideAll(...question) ?? this.evaluator.decideAll(...question, scene);
  }

  /** Those that the policy names come first, in its order. */
  actions(actor: unknown, resource: unknown, options?: QueryOptions): Awaitable<string[]> {
    const question = [
      this.read(actor, 'The actor'),
      this.read(resource, 'The resource'),
      this.contextOf(options),
    ] as const;
    return andThen(this.delegate?.actions(...question) ?? this.evaluator.actions(...question), (found) => {
      const allowed = new Set(found);
      const named = namedActions(this.policy, this.policy.types.of(question[1]));
      return [...new Set([...named.filter((action) => allowed.has(action)), ...found.toSorted()])];
    });
  }

  list(actor: unknown, action: unknown, type: string, options?: QueryOptions): Awaitable<ResourceList> {
    const question = [this.read(actor, 'The actor'), readAction(action), type, this.contextOf(options)] as const;
    return this.delegate?.resources(...question) ?? this.evaluator.resources(...question);
  }

  listActors(type: string, action: unknown, resource: unknown, options?: QueryOptions): Awaitable<ResourceList> {
    const question = [type, readAction(action), this.read(resource, 'The resource'), this.contextOf(options)] as const;
    return this.delegate?.actors(...question) ?? this.evaluator.actors(...question);
  }

  explain(actor: unknown, action: unknown, resource: unknown, options?: QueryOptions): Promise<Explanation> {
    const explainer = new Explainer(this, { source: this.store, context: this.contextOf(options) });
    return explainer.ofCheck(this.read(actor, 'The actor'), readAction(action), this.read(resource, 'The resource'));
  }

  async *query(source: Source, options?: QueryOptions): AsyncGenerator<QueryRow> {
    yield* await this.evaluator.rows(parseQuery(source, 'cloud'), this.contextOf(options));
  }

  entityOf(input: unknown): Entity | undefined {
    const value = this.read(input, 'The resource');
    return typeof value === 'object' ? value : undefined;
  }

  actorWithId(type: string, id: string): Entity {
    return { type, id };
  }

  async runTests(): Promise<TestResult[]> {
    const empty = new Evaluator(this.policy, new MemoryStore(this.policy.constants), this.maxSteps);
    return this.policy.tests.map((test) =>
      runTest(
        test,
        (condition, facts) => empty.rows(condition, this.contextOf({ facts }), { now: test.now }) as QueryRow[],
      ),
    );
  }

  whyNeverAllowed(type: string | undefined, action?: string): string | undefined {
    return whyNeverAllowed(this.policy, type, action);
  }

  validate(request: Request): void {
    this.validator.validate(request);
  }

  read(input: unknown, role: string): Value {
    return this.values.read(input, role);
  }

  contextOf(options: QueryOptions | undefined): readonly Fact[] {
    return options?.facts === undefined ? NO_FACTS : this.facts.read(options.facts);
  }

  private withoutFacts(maxSteps: number, isExhaustive: boolean): Evaluator {
    return new Evaluator(this.policy, new CheckedSource({ find: () => [] }, this.values), maxSteps, isExhaustive);
  }
}

function readAction(action: unknown): string {
  return typeof action === 'string' ? action : refuse('The action', 'a string', action);
}
