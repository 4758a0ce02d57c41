import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { ForbiddenException } from '@nestjs/common';
import type { DiscoveryService } from '@nestjs/core';
import { isObservable, lastValueFrom } from 'rxjs';
import type { MethodSecurity } from '../../../authorization/src/index.js';
import type { Gate } from '../authentication/gate.js';

/** What is needed to guard the places where Nest runs no guard. */
export interface SecuredApplication {
  /** `JwtAuthGuard`, or what a test has put in its place. */
  readonly guard: CanActivate;
  readonly isGlobal: boolean;
  readonly gate: Gate;
  /** For `Scope.application`. */
  readonly security: MethodSecurity;
  readonly discovery: DiscoveryService;
}

/** Runs the guard as Nest would. Rejects unless it admits. */
export async function runGuard({ guard }: SecuredApplication, context: ExecutionContext): Promise<void> {
  const answer = await guard.canActivate(context);
  if (!(isObservable(answer) ? await lastValueFrom(answer, { defaultValue: false }) : answer))
    throw new ForbiddenException();
}
