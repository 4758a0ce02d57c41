import { ConfigurationError } from './errors/portcullis-error.js';

/** A whole number and a unit: `'250ms'`, `'30s'`, `'15m'`, `'12h'`, `'30d'`. Without one (`900`, `'900'`) it is seconds. */
export type Duration = number | string;

const MS_IN: Readonly<Record<string, number>> = { ms: 1, '': 1000, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** A lifetime, a window or a leeway. Give `most` where milliseconds mistaken for seconds would weaken a check. */
export function toSeconds(path: string, duration: Duration, least: 0 | 1, most = '3650d'): number {
  const seconds = millisecondsIn(duration) / 1000;
  if (Number.isInteger(seconds) && seconds >= least && seconds * 1000 <= millisecondsIn(most)) return seconds;
  throw new ConfigurationError(`${path} must be whole seconds or a duration such as '30s', from ${least}s to ${most}`);
}

/** How long to wait for an answer. */
export function toTimeoutMs(path: string, duration: Duration): number {
  const milliseconds = millisecondsIn(duration);
  if (milliseconds >= 1 && milliseconds <= 60_000) return milliseconds;
  throw new ConfigurationError(`${path} must be a duration from '1ms' to '60s'; a bare number is seconds`);
}

function millisecondsIn(duration: Duration): number {
  const match = /^(\d+)(ms|[smhd]?)$/.exec(String(duration));
  return match ? Number(match[1]) * MS_IN[match[2]!]! : NaN;
}
