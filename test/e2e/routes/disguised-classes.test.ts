import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { Controller, Get, Scope, SetMetadata, UseInterceptors, type Type } from '@nestjs/common';
import { PostFilter, RolesAllowed, RouteTable, SignatureRequired, type ManagerContext } from 'nest-portcullis';
import { describe, expect, it } from 'vitest';
import { ON_NEST_11 } from '../support/nest-version.js';
import { ADMIN, ADMINS, NOBODY, site } from './support.js';

class Helpers {
  help() {}
}

/** The usual mixin helper, which copies `constructor` with the rest. */
function mixedIn(type: Type): Type {
  Object.defineProperties(type.prototype, Object.getOwnPropertyDescriptors(Helpers.prototype));
  return type;
}

const proxied = (type: Type): Type => new Proxy(type, {});

describe.each([mixedIn, proxied])("a controller that is not its prototype's constructor (%o)", (disguise) => {
  function controller(path: string, { scope = Scope.DEFAULT, onClass = [] as ClassDecorator[] } = {}) {
    class Reports {
      @Get()
      list() {}
    }
    const type = disguise(Reports);
    for (const decorate of [Controller({ path, scope }), ...onClass]) decorate(type);
    return type;
  }
  const manager = ({ hasRole }: ManagerContext) => hasRole('ADMIN');

  it('pitfall 8: answers to the route rules', async () => {
    const controllers = [controller('one'), controller('two', { scope: Scope.REQUEST })];
    const { statuses } = await site({ routes: [{ path: '/**', rule: ADMIN }] }, { controllers });
    // Nest 11 names the mixin as the controller's class, so its handlers cannot be traced to their routes.
    const admitted = ON_NEST_11 && disguise === mixedIn ? NOBODY : ADMINS;
    expect([await statuses('GET /one'), await statuses('GET /two')]).toEqual([admitted, admitted]);
  });

  it('is in the table of routes, with the rule on its class', async () => {
    const controllers = [controller('one', { onClass: [RolesAllowed('ADMIN')] }), controller('two')];
    const { app, statuses } = await site({}, { controllers });
    expect(await statuses('GET /one')).toEqual(ADMINS);
    expect(app.get(RouteTable).list()).toMatchObject([
      { path: '/one', handler: 'Reports.list', methodRules: ['@RolesAllowed("ADMIN")'] },
      { path: '/two', methodRules: [] },
    ]);
  });

  it.each([{ decorator: 'staff' }, { pattern: 'Reports.*' }])('answers to a manager for %o', async (match) => {
    const controllers = [controller('one', { onClass: [SetMetadata('staff', true)] })];
    const { statuses } = await site({ managers: [{ ...match, manager, optional: true }] }, { controllers });
    expect(await statuses('GET /one')).toEqual(ADMINS);
  });

  it('takes no token in place of a signature', async () => {
    const controllers = [controller('one', { onClass: [SignatureRequired()] })];
    const { statuses } = await site({ signatures: { keys: () => undefined } }, { controllers });
    expect(await statuses('GET /one')).toEqual([401, 401, 401]);
  });

  it('stops the start if a cache on it would defeat a rule', async () => {
    const controllers = [controller('one', { onClass: [UseInterceptors(CacheInterceptor), PostFilter('false')] })];
    await expect(site({}, { controllers, imports: [CacheModule.register()] })).rejects.toThrow('CacheInterceptor');
  });
});
