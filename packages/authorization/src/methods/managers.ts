import { requireAwaiting } from '../expressions/awaited-questions.js';
import type { Environment, Site } from '../expressions/environment.js';
import { createRuleContext } from '../expressions/rule-context.js';
import type { Check } from '../rules/check.js';
import { callbackOf } from '../rules/compile-rule.js';
import { SUBJECTS, type Declaration } from '../rules/rule-kinds.js';
import type { Framework } from './framework.js';
import { checkManagerOptions, metadataKeyOf, type ManagerContext, type ManagerOptions } from './manager-options.js';
import type { Problem, Problems } from './problems.js';
import { chainOf, classesOf, isClass, nameOf, ownFunction, type Key } from './prototypes.js';

interface Registration {
  readonly options: ManagerOptions;
  readonly declaration: Declaration;
  readonly pattern: RegExp | undefined;
  matched: boolean;
}

interface Match {
  readonly registration: Registration;
  readonly metadata: unknown;
}

/** The authorization managers of one application. */
export class Managers {
  private readonly registrations: readonly Registration[];
  /** Their own classes, which a wide pattern must not catch: asking a manager would first ask that manager. */
  private readonly exempt: ReadonlySet<unknown>;

  constructor(
    given: unknown,
    private readonly environment: Environment,
    private readonly framework: Framework,
  ) {
    const all = checkManagerOptions(given ?? []);
    this.registrations = all.map((options, index) => ({
      options,
      declaration: { kind: 'Manager', rule: nameOfManager(options) ?? index, options: {} },
      pattern: options.pattern === undefined ? undefined : compilePattern(options.pattern),
      matched: false,
    }));
    this.exempt = new Set(all.map(({ manager }) => (isClass(manager) ? manager : manager.constructor)));
  }

  get isEmpty(): boolean {
    return this.registrations.length === 0;
  }

  covers(prototype: object, key: Key): boolean {
    return this.matches(prototype, key).length > 0;
  }

  checksFor(
    prototype: object,
    key: Key,
    order: ManagerOptions['order'],
    member: Pick<ManagerContext, 'name' | 'method'>,
    problems: Problems,
  ): Check[] {
    const { environment } = this;
    return this.matches(prototype, key).flatMap(({ registration: { options, declaration }, metadata }): Check[] => {
      if ((options.order ?? 'after') !== order) return [];
      const ask = problems.attempt(declaration, () => callbackOf(options.manager, 'authorize', environment));
      if (!ask) return [];
      const stage = options.on ?? 'call';
      const site: Site = { subject: SUBJECTS[stage], parameter: () => () => undefined };
      const evaluate = requireAwaiting((evaluation) =>
        ask({ ...createRuleContext(environment, site, evaluation), ...member, metadata }),
      );
      return [{ declaration, stage, evaluate, needsCall: true, permitsAll: false }];
    });
  }

  /** A manager that guards nothing is most likely misspelt. */
  idle(): Problem[] {
    const message = 'it matches no method of any provider or controller; correct it, or set `optional: true`';
    return this.registrations.flatMap(({ options, matched }, index) =>
      matched || options.optional ? [] : { where: `managers[${index}]`, mistake: { message } },
    );
  }

  /** Ancestors count, so that neither a subclass nor an override slips out from under a manager. */
  private matches(prototype: object, key: Key): Match[] {
    const { framework } = this;
    if (this.isEmpty || this.exempt.has(prototype.constructor) || framework.isLifecycleHook(prototype, key)) return [];
    // A function in a field is in no prototype, and any of the classes may have put it there.
    const links = chainOf(prototype).filter((link) => key in link || !(key in prototype));
    const places = [...links.flatMap((link) => ownFunction(link, key) ?? []), ...classesOf(prototype)];
    return this.registrations.flatMap((registration) => {
      const { pattern, options } = registration;
      if (pattern && !links.some((link) => pattern.test(nameOf(link, key)))) return [];
      const name = metadataKeyOf(options.decorator);
      const values = name === undefined ? [] : places.map((place) => framework.readMetadata(name, place));
      const metadata = values.find((value) => value !== undefined);
      if (name !== undefined && metadata === undefined) return [];
      registration.matched = true;
      return { registration, metadata };
    });
  }
}

function compilePattern(pattern: string): RegExp {
  return new RegExp(
    `^${pattern.replace(/[^\w*]/gu, (other) => `\\u{${other.codePointAt(0)!.toString(16)}}`).replace(/\*+/g, '.*')}$`,
    'u',
  );
}

function nameOfManager({ manager }: ManagerOptions): string | undefined {
  const { name } = typeof manager === 'function' ? manager : (manager.constructor ?? Object);
  // An inline function is named after the option that holds it.
  return ['', 'manager', 'Object'].includes(name) ? undefined : name;
}
