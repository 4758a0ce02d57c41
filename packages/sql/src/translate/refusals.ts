import { PolicyError, RequestError, type Span } from '../../../polar/src/index.js';
import { TooLarge } from '../query/too-large.js';
import type { Pending } from './branch.js';

/** A rule that has no exact form in SQL. Checks then read the facts one step at a time; a filter cannot. */
export function untranslatable(problem: string, span: Span, hint?: string): PolicyError {
  return new PolicyError('untranslatable', `this cannot be written in SQL: ${problem}`, span, hint);
}

/** Finds the place in the policy for a refusal that is only about size. */
export class Blame {
  private recursiveCall: Span | undefined;
  private readonly counts = new Map<Span, number>();

  /** Each time that a goal is written out. */
  note(goal: Pending): void {
    const span = 'span' in goal ? goal.span : undefined;
    if (!span) return;
    if ('callee' in goal && goal.callee.isRecursive) this.recursiveCall = span;
    this.counts.set(span, (this.counts.get(span) ?? 0) + 1);
  }

  /** At the last recursive call, since those multiply most, or else at the goal that was written out most often. */
  place(refusal: Error): Error {
    const span = this.recursiveCall ?? [...this.counts].sort(([, a], [, b]) => b - a)[0]?.[0];
    if (!(refusal instanceof TooLarge) || !span) return refusal;
    const hint = 'use fewer alternatives; a variable with no type counts once for every type, so add a `matches`';
    return untranslatable(refusal.reason, span, hint);
  }
}

export function isRefusal(error: unknown): error is Error {
  return (error instanceof PolicyError || error instanceof RequestError) && error.code === 'untranslatable';
}

export function neverBound(span: Span): PolicyError {
  return untranslatable('no fact supplies the values that it tests', span, 'add a condition that finds them in a fact');
}
