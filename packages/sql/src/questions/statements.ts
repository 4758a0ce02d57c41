import { LRUCache } from 'lru-cache';
import { RequestError, type PolicyView } from '../../../polar/src/index.js';
import type { Dialect } from '../database/dialects/dialect.js';
import type { ServerSettings } from '../database/server-settings.js';
import { compact, type Sql } from '../database/sql.js';
import type { Condition, Operand } from '../query/query.js';
import { Renderer } from '../query/renderer.js';
import { isRefusal } from '../translate/refusals.js';
import { Translator } from '../translate/translator.js';
import type { Inputs } from './inputs.js';

/** `allow(actor, action, resource)`. An action that the policy names is given as a string, and specializes the rules. */
export type Question = readonly [actor: Operand, action: Operand | string, resource: Operand];

const MOST_STATEMENTS = 2000;

/** Translates each kind of question once. It holds SQL text, and never a decision. */
export class Statements {
  private readonly known = new LRUCache<string, { readonly result: unknown } | Error>({ max: MOST_STATEMENTS });

  constructor(
    private readonly policy: PolicyView,
    private readonly dialect: Dialect,
    private readonly settings: ServerSettings,
  ) {}

  /** What `write` makes of the question's condition, or the reason why SQL cannot answer it. */
  get<Result>(
    purpose: string,
    question: Question,
    inputs: Inputs,
    write: (condition: Condition) => Result,
  ): Result | Error {
    if (!inputs.areStorable)
      return new RequestError('invalid_value', 'An id with NUL or half a surrogate pair cannot be sent to a database');
    const key = JSON.stringify([
      purpose,
      inputs.key,
      question.map((each) => (typeof each === 'string' ? each : [each.is, each.type, each.kind])),
    ]);
    let known = this.known.get(key);
    if (!known) {
      known = this.attempt(question, inputs, write);
      this.known.set(key, known);
    }
    return known instanceof Error ? known : (known.result as Result);
  }

  render(write: (renderer: Renderer) => Sql): Sql {
    const renderer = new Renderer(this.dialect);
    const text = compact(write(renderer));
    if (renderer.isRecursive) this.settings.warnIfSlow();
    return text;
  }

  private attempt(
    [actor, action, resource]: Question,
    inputs: Inputs,
    write: (condition: Condition) => unknown,
  ): { result: unknown } | Error {
    const [named, given] = typeof action === 'string' ? [action, undefined] : [undefined, action];
    const allow = this.policy.allow(actor.type, named, resource.type);
    const translator = new Translator(this.policy.constants, inputs.catalog(), this.dialect);
    try {
      return { result: write(translator.translate(allow, [actor, given, resource])) };
    } catch (error) {
      if (isRefusal(error)) return translator.blame.place(error);
      throw error;
    }
  }
}
