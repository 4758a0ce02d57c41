import { randomUUID } from 'node:crypto';
import { isObject } from '../engine/expectations.js';
import { PortcullisError } from '../errors/portcullis-error.js';
import type { Logbook } from './logbook.js';
import type { LoggedValue } from './record.js';

/** Picks out the check that a legacy result is about. */
export interface ParitySubject {
  readonly action?: string;
  readonly resource?: { readonly type: string; readonly id: string | number | bigint };
}

/** A decision that may yet be written. */
export interface LoggedDecision {
  readonly allowed: boolean;
  readonly isSampled: boolean;
  readonly isShadow: boolean;
  readonly question: { readonly action: string; readonly resource: LoggedValue } | undefined;
  /** Whether its denial is the request's. That of a filter's element, or of one side of an `or`, is not. */
  speaks: boolean;
  write(legacy: boolean | undefined): void;
}

const MOST_DECISIONS = 1000;

/**
 * Carries what a legacy system decided to the log, beside our own decisions on the same request. It decides nothing.
 * In Nest and Express, `parityHandle()` gives the current request's.
 *
 * ```ts
 * const parity = new ParityHandle();
 * parity.expect(await legacy.mayRead(user, repo));
 * await engine.isAllowed(user, 'read', repo, { parity });
 * ```
 */
export class ParityHandle {
  #id: string | undefined;
  #statement: { readonly allowed: boolean; readonly about: ParitySubject | undefined } | undefined;
  #logbook: Logbook | undefined;
  #fault: PortcullisError | undefined;
  #hasEnded = false;
  /** Each with what has been written of it. */
  readonly #decisions = new Map<LoggedDecision, 'nothing' | 'decision' | 'comparison'>();

  /**
   * States the legacy system's decision, before or after ours: on the whole request, or on the check that `about` picks.
   * It never throws. A second statement, or one that is no boolean, is ignored and goes to the policy's `onError`.
   */
  expect(allowed: boolean, about?: ParitySubject): void {
    if (this.#statement) return this.#refuse('was already stated for this request; the first statement stands');
    if (typeof allowed !== 'boolean') return this.#refuse('must be true or false; await it if it is a promise');
    if (about !== undefined && !isSubject(about))
      return this.#refuse('can be about { action, resource: { type, id } }');
    this.#statement = { allowed, about: about && { ...about } };
    if (this.#hasEnded) this.settle();
    else this.#logbook?.hold(this);
  }

  /** @internal */
  get id(): string {
    return (this.#id ??= randomUUID());
  }

  /** @internal Whether this check's result differs from a statement that has been made, and so will probably be logged. */
  contradicts(question: LoggedDecision['question'], allowed: boolean, mayAnswer: boolean): boolean {
    const statement = this.#statement;
    if (!statement || statement.allowed === allowed) return false;
    return statement.about ? fits(question, statement.about) : mayAnswer;
  }

  /** @internal */
  add(decision: LoggedDecision, logbook: Logbook): void {
    this.#logbook ??= logbook;
    this.#reportFault();
    // A long filter must not crowd out the rule that comes after it.
    if (this.#decisions.size >= (decision.speaks ? 2 : 1) * MOST_DECISIONS) {
      if (decision.isSampled) decision.write(undefined);
      return;
    }
    this.#decisions.set(decision, 'nothing');
    if (decision.isSampled || this.#statement) this.#logbook.hold(this);
  }

  /** @internal The response has gone. */
  end(): void {
    this.#hasEnded = true;
    this.settle();
  }

  /** @internal Writes what is due. A decision is written again if a mismatch comes to light afterwards. */
  settle(): void {
    this.#logbook?.release(this);
    const answering = new Set(this.#answering());
    for (const [decision, written] of this.#decisions) {
      const legacy = answering.has(decision) ? this.#statement?.allowed : undefined;
      const isNews = legacy === !decision.allowed && written !== 'comparison';
      if (!isNews && !(decision.isSampled && written === 'nothing')) continue;
      decision.write(legacy);
      this.#decisions.set(decision, legacy === undefined ? 'decision' : 'comparison');
    }
  }

  /** A request is allowed if all its decisions are. So a legacy grant holds for each, and a denial for only one. */
  #answering(): LoggedDecision[] {
    if (!this.#statement) return [];
    const { allowed, about } = this.#statement;
    const all = [...this.#decisions.keys()].filter((each) => (about ? fits(each.question, about) : each.speaks));
    if (allowed || all.length === 0) return all;
    return [all.find((each) => !each.allowed) ?? all.findLast((each) => each.isShadow) ?? all.at(-1)!];
  }

  #refuse(problem: string): void {
    this.#fault ??= new PortcullisError('invalid_parity', `The legacy system's decision ${problem}`);
    this.#reportFault();
  }

  /** Until the first decision, it is not known whose log this is. */
  #reportFault(): void {
    if (!this.#fault || !this.#logbook) return;
    this.#logbook.report(this.#fault);
    this.#fault = undefined;
  }
}

function isSubject(about: unknown): boolean {
  if (!isObject(about)) return false;
  const { action, resource, ...others } = about;
  const isEntity =
    isObject(resource) && typeof resource.type === 'string' && /^(string|number|bigint)$/.test(typeof resource.id);
  if (Object.keys(others).length > 0 || (action ?? resource) === undefined) return false;
  return (action === undefined || typeof action === 'string') && (resource === undefined || isEntity);
}

function fits(question: LoggedDecision['question'], { action, resource }: ParitySubject): boolean {
  if (!question || (action !== undefined && action !== question.action)) return false;
  const asked = question.resource;
  return !resource || (typeof asked === 'object' && asked.type === resource.type && asked.id === String(resource.id));
}
