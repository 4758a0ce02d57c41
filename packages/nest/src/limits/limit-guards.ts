import { Injectable, type CanActivate, type OnModuleInit, type Type } from '@nestjs/common';
import { Authenticator, type RateLimitOptions } from '../../../authentication/src/index.js';
import { ConfigurationError } from '../../../polar/src/index.js';
import { callOf } from '../authentication/call.js';
import { toHttpException } from '../errors/to-http-exception.js';
import { Container, providedClasses } from '../method-security/container.js';
import type { Site } from '../pipeline/nest-hooks.js';
import { controllerOf } from '../routes/route-finder.js';
import { misplacedLimits } from './misplaced-limits.js';
import { limitsOn } from './rate-limit.decorator.js';

/** Turns `@RateLimit` into guards, on only the handlers that have one. */
@Injectable()
export class LimitGuards implements OnModuleInit {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly container: Container,
  ) {}

  onModuleInit(): void {
    const types = this.container.wrappers().flatMap(providedClasses);
    const problems = [...new Set(types)].flatMap((type) => misplacedLimits(type as Type<object>));
    if (problems.length > 0) throw new ConfigurationError([...new Set(problems)].join('\n'));
  }

  /** A limit by address goes first, so that it counts refused requests too. Any other needs to know the caller. */
  around(guards: readonly unknown[], { instance, handler }: Site): unknown[] {
    const [first, last]: [CanActivate[], CanActivate[]] = [[], []];
    const controller = controllerOf(instance);
    const places = new Map([
      [controller?.name, controller ? limitsOn(controller) : []],
      [`${controller?.name}.${(handler as { name: string }).name}`, limitsOn(handler)],
    ]);
    for (const [place, limits] of places) {
      limits.forEach((options, index) => {
        const guard = this.guardFor(index === 0 ? place : `${place} #${index + 1}`, options);
        ((options.key ?? 'address') === 'address' ? first : last).push(guard);
      });
    }
    return [...first, ...guards, ...last];
  }

  private guardFor(place: string, options: RateLimitOptions): CanActivate {
    const limit = this.authenticator.limits.route(place, options);
    return {
      async canActivate(context) {
        if (context.getType() !== 'http') {
          throw new ConfigurationError(`@RateLimit on ${place} limits only HTTP routes`);
        }
        const { request, caller, scope } = callOf(context);
        await limit(request, caller.authentication, scope.clientAddress?.()).catch((error: unknown) => {
          throw toHttpException(error, context);
        });
        return true;
      },
    };
  }
}
