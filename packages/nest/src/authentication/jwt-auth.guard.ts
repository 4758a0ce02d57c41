import { Inject, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { ConfigurationError } from '../../../polar/src/index.js';
import { Gate } from './gate.js';

/** Verifies the bearer token, sets `request.user` to the principal, and decides the handler's rules that need no argument. */
@Injectable()
export class JwtAuthGuard implements CanActivate {
  // A property, so that a subclass is free to have a constructor of its own.
  @Inject(Gate) private readonly gate?: Gate;

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    if (!this.gate)
      throw new ConfigurationError('Nest must create JwtAuthGuard; use the class, or app.get(JwtAuthGuard)');
    return this.gate.admit(context);
  }
}

/** Whether an entry of `@UseGuards` is this guard or one derived from it, as a class or as an instance. */
export function isJwtAuthGuard(guard: unknown): boolean {
  return guard === JwtAuthGuard || (typeof guard === 'function' ? guard.prototype : guard) instanceof JwtAuthGuard;
}
