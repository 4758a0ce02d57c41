import { PortcullisError, type RuleErrorCode } from '../../../polar/src/index.js';

/** A rule could not be decided. This is a fault in the application, not a denial: no fallback answers it. */
export class RuleError extends PortcullisError {
  declare readonly code: RuleErrorCode;
}

/** Names a value's kind for an error message, without showing the value. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value !== 'object') return `a ${typeof value}`;
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return name && name !== 'Object' ? `an instance of ${name}` : 'an object';
}
