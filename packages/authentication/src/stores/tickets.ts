import { ConfigurationError } from '../../../polar/src/index.js';
import { asciiJson, digestOf } from './encoding.js';
import { unknownFormat, yesOrNo } from './store-answers.js';
import type { StoreCalls } from './store-calls.js';
import type { TicketStore } from './store.js';

const STORE = 'ticket store';
const TICKET_FORMAT = 1;
const LONGEST_TICKET = 16_384;

/** Every format has `format` and `expiresAt`. */
interface Ticket<Value> {
  readonly format: number;
  readonly expiresAt: number;
  readonly value: Value;
}

/** Single-use records of one kind, whose values are JSON. An id is stored only as a digest, so it may be a secret. */
export class Tickets<Value> {
  constructor(
    private readonly kind: string,
    private readonly store: TicketStore,
    private readonly calls: StoreCalls,
  ) {}

  /** Whether the id was free. `expiresAt` is in milliseconds since the epoch. */
  async put(id: string, value: Value, expiresAt: number): Promise<boolean> {
    const ticket: Ticket<Value> = { format: TICKET_FORMAT, expiresAt: Math.ceil(expiresAt), value };
    const text = asciiJson(ticket);
    if (text.length > LONGEST_TICKET) {
      throw new ConfigurationError(`A ${this.kind} ticket must fit in ${LONGEST_TICKET} characters of JSON`);
    }
    return this.#put(id, text, ticket.expiresAt);
  }

  /** Of any number of callers, one gets the value. */
  async take(id: string): Promise<Value | undefined> {
    const taken = await this.calls.write(STORE, async (deadline) => {
      const text = await this.store.take(this.#key(id), deadline);
      return text ? { text, ticket: JSON.parse(text) as Ticket<Value> } : undefined;
    });
    if (!taken) return undefined;
    const { format, expiresAt, value } = taken.ticket;
    if (format === TICKET_FORMAT) return Date.now() < expiresAt ? value : undefined;
    // It is not ours to spend.
    await this.#put(id, taken.text, expiresAt);
    throw unknownFormat('ticket', format, TICKET_FORMAT);
  }

  #put(id: string, text: string, expiresAt: number): Promise<boolean> {
    const key = this.#key(id);
    return this.calls.write(STORE, async (deadline) => yesOrNo(await this.store.put(key, text, expiresAt, deadline)));
  }

  #key(id: string): string {
    return `${this.kind}:${digestOf(id)}`;
  }
}
