import { checkOptions, checkType } from '../options/check-options.js';
import { EVENT_TYPES, type SecurityEvent } from './event-types.js';
import type { SecurityEvents } from './security-events.js';

/** Where `auditLog` writes, and how much. */
export interface AuditOptions {
  /** Takes each record as one line of JSON, without its newline. Defaults to `console.log`. */
  readonly write?: (line: string) => unknown;
  /** Also record every rule that grants. Off by default. */
  readonly granted?: boolean;
}

const LONGEST_FIELD = 512;
// Controls, line and paragraph separators, and the invisible characters that reorder or hide text.
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/gu;

/** Records security events, with no passwords, tokens, claims, arguments or results. Returns a function that stops. */
export function auditLog(events: SecurityEvents, options: AuditOptions = {}): () => void {
  checkOptions('auditLog', options, ['write', 'granted']);
  checkType('auditLog: write', options.write, 'function');
  checkType('auditLog: granted', options.granted, 'boolean');
  const { write = console.log, granted = false } = options;
  const stops = EVENT_TYPES.filter((type) => granted || type !== 'granted').map((type) =>
    events.on(type, (event) => write(lineOf(event))),
  );
  return () => stops.forEach((stop) => stop());
}

function lineOf(event: SecurityEvent): string {
  const { time, type, clientAddress } = event;
  const record = { time: time.toISOString(), type, clientAddress, ...fieldsOf(event) };
  return JSON.stringify(record, shorten).replace(UNPRINTABLE, escape);
}

/** Each field is picked by name, so that one added to an event stays out until someone decides otherwise. */
function fieldsOf(event: SecurityEvent): Record<string, string | undefined> {
  switch (event.type) {
    case 'denied':
    case 'granted': {
      const { authentication, method, rule } = event;
      return { userId: authentication.principal?.id, username: authentication.name, method, rule };
    }
    case 'loginFailure': {
      const { userId, username, cause } = event;
      // People type their password into the wrong field.
      return { userId, username: cause === 'unknown_user' ? undefined : username, cause };
    }
    case 'sessionEnd':
      return { userId: event.userId, sessionId: event.sessionId, cause: event.cause };
    case 'passwordChange':
      return { userId: event.userId, username: event.username, by: event.by };
    case 'crossSiteRequest':
      return { origin: event.origin };
    case 'keySetFailure':
      return { uri: event.uri, reason: event.reason };
    case 'invalidToken':
      return { kind: event.kind, reason: event.reason };
    case 'rateLimited':
      return { limit: event.limit };
    case 'oauthFailure':
      return { provider: event.provider, cause: event.cause, detail: event.detail };
    case 'clientToken':
      return { clientId: event.clientId, scope: event.scopes.join(' ') };
    case 'clientFailure':
      return { clientId: event.clientId, cause: event.cause };
    case 'invalidSignature':
      return { reason: event.reason };
    default:
      return { userId: event.userId, username: event.username };
  }
}

function shorten(_key: string, value: unknown): unknown {
  return typeof value === 'string' && value.length > LONGEST_FIELD ? `${value.slice(0, LONGEST_FIELD)}...` : value;
}

function escape(character: string): string {
  return character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
