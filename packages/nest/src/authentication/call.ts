import type { ArgumentsHost, ExecutionContext } from '@nestjs/common';
import { ANONYMOUS, ANONYMOUS_CALLER, currentScope, type Caller } from '../../../authentication/src/index.js';
import type { MethodScope } from '../../../authorization/src/index.js';
import { HTTP, transportOf } from '../transports/transport-of.js';
import type { SecuredRequest, Transport } from '../transports/transport.js';

// Kept on Nest's own list of arguments. A property is slow to add to one of Express's requests, and an entry in a
// WeakMap is work for the garbage collector.
const CALL = Symbol('call');

/** One request, message or resolver's call, from before its first guard until it is answered. */
export class Call {
  caller: Caller = ANONYMOUS_CALLER;
  /** The credentials that proved the caller, and may stop doing so. Kept, as the application may erase the original. */
  proof: string | undefined = undefined;
  /** The handler that the guard has let the call through to. */
  admittedTo: ExecutionContext | undefined = undefined;
  readonly carrier: object | undefined;
  /** Entered while it is still anonymous, and filled in by the guard, which cannot wrap what comes after it. */
  readonly scope: { -readonly [Name in keyof MethodScope]: MethodScope[Name] };

  constructor(
    readonly transport: Transport,
    readonly args: readonly unknown[],
    application?: object,
  ) {
    const clientAddress = (): string | undefined => transport.clientAddress(args);
    this.scope = { authentication: ANONYMOUS, application, clientAddress, origin: this, admission: undefined };
    this.carrier = transport.carrier(args);
  }

  get request(): SecuredRequest | undefined {
    return this.transport.request?.(this.args);
  }

  get response(): unknown {
    return this.transport === HTTP ? this.args[1] : undefined;
  }

  identify(caller: Caller): void {
    this.caller = caller;
    this.scope.authentication = caller.authentication;
  }

  isAdmittedTo(handler: ExecutionContext): boolean {
    return this.admittedTo?.getHandler() === handler.getHandler() && this.admittedTo.getClass() === handler.getClass();
  }
}

/** Who was last seen on a connection or message. Its exception filters run outside any scope. */
const senders = new WeakMap<object, Caller>();

class Message extends Call {
  override identify(caller: Caller): void {
    super.identify(caller);
    if (this.carrier) senders.set(this.carrier, caller);
  }
}

/** For guards and interceptors. Once found, a call stays with its arguments, even if the scope is lost. */
export function callOf(context: ExecutionContext): Call {
  const args = context.getArgs<unknown[] & { [CALL]?: Call }>();
  return (args[CALL] ??= openCallOf(context) ?? new Message(transportOf(context), args));
}

/** A route or resolver runs inside its call from the start. */
function openCallOf(host: ArgumentsHost): Call | undefined {
  const origin = currentScope()?.origin;
  if (!(origin instanceof Call) || origin instanceof Message) return undefined;
  return origin.carrier === origin.transport.carrier(host.getArgs()) && origin.transport === transportOf(host)
    ? origin
    : undefined;
}

/** Enough to tell 401 from 403. It grants nothing. */
export function lastCallerOf(host: ArgumentsHost): Caller {
  const carrier = transportOf(host).carrier(host.getArgs());
  return openCallOf(host)?.caller ?? (carrier && senders.get(carrier)) ?? ANONYMOUS_CALLER;
}

export function currentCaller(): Caller {
  const origin = currentScope()?.origin;
  return origin instanceof Call ? origin.caller : ANONYMOUS_CALLER;
}
