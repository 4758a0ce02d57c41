import { andThen, type Awaitable } from '../awaitable.js';
import type { ResourceList, QueryRow } from '../engine/solver.js';
import type { CheckedSource } from '../facts/checked-source.js';
import { Wildcard, type Fact, type Value } from '../facts/fact.js';
import { MemoryStore } from '../facts/memory/memory-store.js';
import type { Condition } from '../syntax/ast.js';
import { EntryPoints, type Entry } from './entry-points.js';
import { namedActions } from './policy/actions.js';
import type { CloudPolicy } from './policy/cloud-policy.js';
import { readQuery } from './policy/query.js';
import { PROOF, type Answers, type Procedure } from './solve/agenda.js';
import { Compiler } from './solve/compiler.js';
import { Run, type Frame, type Scene } from './solve/run.js';
import { untestedError } from './solve/steps.js';

type Context = readonly Fact[];

/** Works answers out in this process: values in, symbols inside, values out. */
export class Evaluator {
  readonly entries: EntryPoints;
  private readonly memory: MemoryStore | undefined;

  constructor(
    private readonly policy: CloudPolicy,
    store: MemoryStore | CheckedSource,
    private readonly maxSteps: number,
    isExhaustive = false,
  ) {
    this.memory = store instanceof MemoryStore ? store : undefined;
    this.entries = new EntryPoints(policy, new Compiler(policy.types, store, isExhaustive));
  }

  decide(actor: Value, action: string, resource: Value, context: Context, scene?: Scene): Awaitable<boolean> {
    const run = this.start(context, scene);
    const [procedure, inputs] = this.checkOf(actor, action, resource, run);
    if (procedure.step(inputs, run)) return true;
    const agenda = run.startedAgenda;
    return agenda !== undefined && andThen(agenda.finish(), () => agenda.root.isProven);
  }

  decideAll(
    actor: Value,
    action: string,
    resources: readonly Value[],
    context: Context,
    scene?: Scene,
  ): Awaitable<boolean[]> {
    const checks = resources.map((resource) => [action, resource] as const);
    return this.decideTogether(actor, checks, this.start(context, scene));
  }

  /** Tries every way to each of the actions, for the sake of what that reads. For an evaluator made exhaustive. */
  explore(
    actor: Value,
    actions: readonly string[],
    resource: Value,
    context: Context,
    scene: Scene,
  ): Awaitable<unknown> {
    const checks = actions.map((action) => [action, resource] as const);
    return this.decideTogether(actor, checks, this.start(context, { ...scene, isExhaustive: true }));
  }

  actions(actor: Value, resource: Value, context: Context): Awaitable<string[]> {
    const { types } = this.policy;
    const run = this.start(context);
    const procedure = this.entries.actions(types.of(actor), types.of(resource));
    return andThen(solve(procedure, [run.intern(actor), run.intern(resource)], run), (table) => {
      const found = table.symbols.map((symbol) => run.symbols.valueOf(symbol) as string);
      if (table.forms.every((form) => form.width > 0)) return found;
      // Some rule holds for any action, or for all but a few. The named ones stand in for them.
      const candidates = [...new Set([...namedActions(this.policy, types.of(resource)), ...found])];
      const checks = candidates.map((action) => [action, resource] as const);
      return andThen(this.decideTogether(actor, checks, run), (allowed) => candidates.filter((_, i) => allowed[i]));
    });
  }

  resources(actor: Value, action: string, type: string, context: Context): Awaitable<ResourceList> {
    const { types } = this.policy;
    const entry = this.entries.resources(types.of(actor), action, types.numberOf(type));
    return this.list(entry, entry.takesAction ? [actor, action] : [actor], context);
  }

  actors(type: string, action: string, resource: Value, context: Context): Awaitable<ResourceList> {
    const { types } = this.policy;
    const entry = this.entries.actors(types.numberOf(type), action, types.of(resource));
    return this.list(entry, entry.takesAction ? [action, resource] : [resource], context);
  }

  rows(condition: Condition, context: Context, scene?: Scene): Awaitable<QueryRow[]> {
    const { predicate, domains, variables, inputs } = readQuery(this.policy, condition);
    const isOutput = domains.map((_, position) => position < variables.length);
    const run = this.start(context, scene);
    const frame = inputs.map((value) => run.intern(value));
    return andThen(solve(this.entries.query(predicate, domains, isOutput), frame, run), (table) =>
      Array.from(table.answers(), ([{ openings, untested }, symbols]) => {
        if (untested) throw untestedError(untested);
        const wildcards = openings.map((opening) => opening && new Wildcard(this.policy.types.namesIn(opening.types)));
        const values = openings.map((each) => (each ? wildcards[each.group] : run.symbols.valueOf(symbols.shift()!)));
        return Object.fromEntries(variables.map((name, i) => [name, values[i]]));
      }),
    );
  }

  private list({ procedure }: Entry, inputs: readonly Value[], context: Context): Awaitable<ResourceList> {
    const run = this.start(context);
    const frame = inputs.map((value) => run.intern(value));
    return andThen(solve(procedure, frame, run), (table) => {
      const open = table.forms.filter((form) => form.width === 0);
      if (open[0] && open.every((form) => form.untested)) throw untestedError(open[0].untested!);
      return { all: open.length > 0, ids: table.symbols.map((symbol) => idOf(run.symbols.valueOf(symbol))) };
    });
  }

  /** In one run, so that the checks share their tables and their reads of the facts. */
  private decideTogether(actor: Value, checks: readonly (readonly [string, Value])[], run: Run): Awaitable<boolean[]> {
    const tables = checks.map(([action, resource]) => run.agenda.ask(...this.checkOf(actor, action, resource, run)));
    return andThen(run.agenda.finish(), () => tables.map((table) => table.isProven));
  }

  private checkOf(actor: Value, action: string, resource: Value, run: Run): [Procedure, Frame] {
    const actorType = this.policy.types.of(actor);
    const resourceType = this.policy.types.of(resource);
    const entry = this.entries.check(actorType, action, resourceType);
    const who = run.intern(actor, actorType);
    const what = run.intern(resource, resourceType);
    return [entry.procedure, entry.takesAction ? [who, run.intern(action), what] : [who, what]];
  }

  private start(context: Context, scene?: Scene): Run {
    const run = new Run(this.memory?.symbols ?? this.policy.constants, this.maxSteps, scene);
    for (let i = 0; i < context.length; i++) run.addContext(context[i]!);
    return run;
  }
}

function solve(procedure: Procedure, inputs: Frame, run: Run): Awaitable<Answers> {
  const { agenda } = run;
  if (procedure.step(inputs, run)) agenda.answer(agenda.root, PROOF, []);
  return andThen(agenda.finish(), () => agenda.root);
}

function idOf(value: Value): string {
  return typeof value === 'object' ? value.id : String(value);
}
