import { Readable } from 'node:stream';
import { Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import {
  ANONYMOUS_CALLER,
  Authenticator,
  readMappedUser,
  requireAuthenticated,
  type Caller,
  type SignedRequest,
} from '../../../authentication/src/index.js';
import { andThen, isPromiseLike, type Awaitable } from '../../../polar/src/index.js';
import { toHttpException } from '../errors/to-http-exception.js';
import { SECURITY_OPTIONS, type SecurityModuleOptions } from '../module/security-module-options.js';
import { perHandler } from '../pipeline/per-handler.js';
import { RouteRules } from '../routes/route-rules.js';
import type { SecuredRequest } from '../transports/transport.js';
import { callOf, type Call } from './call.js';
import { ignoresToken, isPublic } from './public.decorator.js';
import { SignedRoutes } from './signed-routes.js';

/** Decides who a call is from, and whether it may reach its handler. Synchronous unless something has to be waited for. */
@Injectable()
export class Gate {
  /** What we have put on `request.user` ourselves, which `mapUser` must not bring back to life. */
  private readonly principals = new WeakSet<object>();
  private readonly marksOf = perHandler((context) => ({
    isPublic: isPublic(context),
    ignoresToken: ignoresToken(context),
  }));

  constructor(
    @Inject(SECURITY_OPTIONS) private readonly options: SecurityModuleOptions,
    private readonly authenticator: Authenticator,
    private readonly rules: RouteRules,
    private readonly signed: SignedRoutes,
  ) {}

  /** Whether a caller with no token may reach the handler. */
  isOpen(context: ExecutionContext): boolean {
    return this.marksOf(context).isPublic || this.rules.isOpen(context);
  }

  /** Fails if the token that the call was admitted with has since expired or been logged out. */
  confirm({ proof, scope }: Call): Awaitable<unknown> {
    return proof && this.authenticator.authenticate(proof, scope);
  }

  /** Admits the bearer of a valid token, or anyone to an open handler, if the handler's early rules agree. */
  admit(context: ExecutionContext): boolean | Promise<boolean> {
    return this.once(context, (call) => {
      if (this.signed.has(context)) return this.admitSigner(context, call);
      if (this.marksOf(context).ignoresToken) return this.enter(context, call, ANONYMOUS_CALLER);
      const proof = call.transport.authorization(call.args);
      return andThen(this.authenticator.authenticate(proof, call.scope), (bearer) => {
        if (bearer.authentication.authenticated) return this.enter(context, call, bearer, proof);
        return andThen(this.askStrategies(context, call) ?? bearer, (caller) => this.enter(context, call, caller));
      });
    });
  }

  /** After every other guard, does what `admit` has not: with `globalGuard: false`, another guard or none may have run. */
  settle(context: ExecutionContext): boolean | Promise<boolean> {
    const call = callOf(context);
    if (call.admittedTo === context && !this.options.mapUser) return true;
    if (this.signed.has(context)) return this.once(context, () => this.admitSigner(context, call), call);
    const user = this.userToMap(call);
    if (!user) return this.once(context, () => this.authorize(context, call), call);

    call.admittedTo = undefined;
    return this.once(context, () =>
      andThen(this.options.mapUser?.(user), (mapped) => {
        call.identify({ authentication: readMappedUser('mapUser', mapped) });
        return this.authorize(context, call);
      }),
    );
  }

  private enter(context: ExecutionContext, call: Call, caller: Caller, proof?: string): Awaitable<boolean> {
    if (caller.authentication.authenticated) this.welcome(call, caller, proof);
    else if (!this.isOpen(context)) requireAuthenticated(caller);
    return this.authorize(context, call);
  }

  private async admitSigner(context: ExecutionContext, call: Call): Promise<boolean> {
    // Without the option, a signed route stops the start.
    const signer = await this.authenticator.signatures!.verify(call.request as unknown as SignedRequest, call.scope);
    return this.enter(context, call, signer);
  }

  private askStrategies(context: ExecutionContext, call: Call): Promise<Caller> | undefined {
    const { strategies } = this.authenticator;
    const { request } = call;
    if (!strategies || !request || !isSingleRequest(context, request)) return undefined;
    return strategies.authenticate(request).then((caller) => {
      // An anonymous caller carries the strategies' challenges.
      call.identify(caller);
      return caller;
    });
  }

  private userToMap(call: Call): unknown {
    if (!this.options.mapUser || call.caller.authentication.authenticated) return undefined;
    const user = call.request?.user;
    return this.principals.has(user as object) ? undefined : user;
  }

  /** The guard may be both global and on the handler. */
  private once(
    context: ExecutionContext,
    decide: (call: Call) => Awaitable<boolean>,
    call = callOf(context),
  ): boolean | Promise<boolean> {
    if (call.isAdmittedTo(context)) return true;
    try {
      const admitted = decide(call);
      if (!isPromiseLike(admitted)) return admitted;
      return Promise.resolve(admitted).catch((error: unknown) => {
        throw toHttpException(error, context);
      });
    } catch (error) {
      throw toHttpException(error, context);
    }
  }

  private welcome(call: Call, caller: Caller, proof: string | undefined): void {
    call.identify(caller);
    call.proof = proof;
    const { request } = call;
    const { principal } = caller.authentication;
    if (request) request.user = principal;
    if (principal && this.options.mapUser) this.principals.add(principal);
  }

  private authorize(context: ExecutionContext, call: Call): Awaitable<boolean> {
    return andThen(this.rules.authorize(context, call), () => {
      call.admittedTo = context;
      return true;
    });
  }
}

/** Not a sender's imitation of one, nor a connection, which would outlive its credentials with nothing to ask again. */
function isSingleRequest(context: ExecutionContext, request: SecuredRequest & { raw?: unknown }): boolean {
  if (!((request.raw ?? request) instanceof Readable)) return false;
  return context.getType() === 'http' || !('upgrade' in request.headers);
}
