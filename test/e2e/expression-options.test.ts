import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Injectable, Query, type Type } from '@nestjs/common';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { Test } from '@nestjs/testing';
import {
  createAuthentication,
  PostFilter,
  PreAuthorize,
  RolesAllowed,
  SecurityContext,
  type Authentication,
  type CallerContext,
  type PermissionEvaluator,
  type Rule,
  type SecurityModuleOptions,
} from 'nest-portcullis';
import request from 'supertest';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { mint, passwordEncoder, PLATFORMS, secret, serve, Users } from './support/authentication.js';
import { admin, ana, outcome, security, start } from './support/method-security.js';

/** Starts an application with one method under `rule`, and gives a way to call it. */
async function guarded(rule: Rule, options: SecurityModuleOptions, providers: Type[] = []) {
  @Injectable()
  class Service {
    @PreAuthorize(rule)
    async run(_value?: unknown) {
      return 'ran';
    }
  }
  const service = (await start([Service, ...providers], options)).get(Service);
  return (value?: unknown) => outcome(() => service.run(value));
}

describe.each([
  ['a rule', undefined],
  ['a manager', 'true'],
  ['a function', 'decide()'],
  ['a function in a selection', '{1}.?[decide()].size() == 1'],
  ['a provider that is handed #root', '@judge.decide(#root)'],
])('hasPermission in the code of %s', (place, expression) => {
  async function answerOf(code: (may: (permission: string) => Promise<boolean>) => unknown) {
    const decide = ({ hasPermission }: CallerContext) => code((permission) => hasPermission({}, permission)) as boolean;
    class Judge {
      decide = decide;
    }
    const hasPermission = async (_caller, _target, permission: string) => {
      if (permission === 'slow') await sleep(5);
      if (permission === 'broken') throw new RangeError('the database is down');
      return permission === 'read';
    };
    const managers = place === 'a manager' ? [{ pattern: 'Service.run', manager: decide }] : [];
    const options = { permissionEvaluator: { hasPermission }, functions: { decide }, managers };
    return ana(await guarded(expression ?? decide, options, [Judge]));
  }

  it('fails the call if it is not awaited, where the promise would count as true', async () => {
    expect(await answerOf((may) => may('write') && true)).toBe('rule_failed');
    expect(await answerOf((may) => may('write') && may('read'))).toBe('rule_failed');
    expect(await answerOf(async (may) => may('write') && (await may('read')))).toBe('rule_failed');
    expect(await answerOf((may) => ['read', 'write'].every(may))).toBe('rule_failed');
    expect(await answerOf((may) => may('broken') && true)).toBe('rule_failed');
  });

  it('may be returned, awaited, chained or gathered', async () => {
    expect(await answerOf((may) => may('read'))).toBe('ran');
    expect(await answerOf(async (may) => (await may('read')) && may('write'))).toBe(403);
    expect(await answerOf((may) => may('write').then((granted) => !granted))).toBe('ran');
    expect(await answerOf(async (may) => (await Promise.all([may('write'), may('read')])).includes(true))).toBe('ran');
    expect(await answerOf((may) => may('read').finally(() => undefined))).toBe('ran');
    expect(await answerOf((may) => may('broken').catch(() => false))).toBe(403);
    expect(await answerOf((may) => may('broken'))).toBeInstanceOf(RangeError);
  });

  it('may be cut short, by an operator or by a quicker answer', async () => {
    expect(await answerOf(async (may) => (await may('read')) || may('write'))).toBe('ran');
    expect(await answerOf((may) => Promise.any([may('slow'), may('broken'), may('read')]))).toBe('ran');
    expect(await answerOf((may) => Promise.race([may('slow'), may('read')]))).toBe('ran');
  });
});

describe("an application's own functions", () => {
  it('get the caller and then their arguments, and may wait', async () => {
    const run = await guarded('owns(#p0.owner)', {
      functions: { owns: async ({ principal, hasRole }, owner: string) => hasRole('ADMIN') || principal?.id === owner },
    });
    const outcomes = [ana(() => run({ owner: 'ana' })), ana(() => run({ owner: 'bob' })), admin(() => run({}))];
    expect(await Promise.all(outcomes)).toEqual(['ran', 403, 'ran']);
  });

  it('are not called with an unknown argument, and are not taken for true when they give anything else', async () => {
    const isBanned = vi.fn(() => 'no');
    const run = await guarded('not isBanned(#p0.id)', { functions: { isBanned } });
    expect(await ana(() => run(null))).toBe(403);
    expect(isBanned).not.toHaveBeenCalled();
    expect(await ana(() => run({ id: 1 }))).toBe('rule_failed');
  });

  it('belong to one application', async () => {
    await guarded('mine()', { functions: { mine: () => true } });
    await expect(guarded('mine()', {})).rejects.toThrow('unknown function `mine`');
  });

  it.each([
    ['isOwnr(#p0)', { isOwner: () => true }, 'did you mean `isOwner`?'],
    ['isOwner()', { isOwner: (_caller: unknown, _id: unknown) => true }, 'takes at least 1 argument'],
    ['true', { hasRole: () => true }, 'functions.hasRole'],
    ['true', { principal: () => true }, 'functions.principal'],
    ['true', { Not: () => true }, 'functions.Not'],
    ['true', { 'a-b': () => true }, 'functions.a-b'],
    ['true', { isOwner: true }, 'must be a function'],
    ['true', [], 'must be an object'],
  ])('stop the start when wrong: %s with %o', async (rule, functions, message) => {
    await expect(guarded(rule, { functions: functions as never })).rejects.toThrow(message);
  });
});

describe.each(['GROUP_', ''])('the role prefix %j', (rolePrefix) => {
  @Controller()
  class Routes {
    @Get('edit')
    @PreAuthorize(`hasRole('USER') and hasAuthority('${rolePrefix}USER') and not hasAuthority('ROLE_USER')`)
    @RolesAllowed('USER')
    edit() {
      return 'edited';
    }

    @PreAuthorize(`not hasRole('BANNED') and not authentication.authorities.contains('${rolePrefix}BANNED')`)
    post() {
      return 'posted';
    }

    @PreAuthorize("hasRole('ANONYMOUS')")
    greet() {
      return 'hello';
    }
  }
  const options = { rolePrefix, roleHierarchy: `${rolePrefix}ADMIN > ${rolePrefix}USER` };

  it("is used for other issuers' tokens and for our own", async () => {
    const { get, post } = await serve({
      imports: [security({ ...options, users: new Users(), passwordEncoder })],
      controllers: [Routes],
    });
    const account = { username: 'ana', password: 'a long password' };
    await post('/auth/register', { ...account, email: 'ana@example.com' });
    const { accessToken } = (await post('/auth/login', account)).body;
    const tokens = [accessToken, mint({ sub: 'a', roles: ['ADMIN'] }), mint({ sub: 'a', roles: ['OTHER'] })];
    const answers = await Promise.all(tokens.map((token) => get('/edit', token)));
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 403]);
    expect((await get('/auth/me', accessToken)).body.authorities).toEqual([`${rolePrefix}USER`]);
  });

  it('is used for the roles of createAuthentication, but not for its authorities', async () => {
    const routes = (await start([Routes], options)).get(Routes);
    const as = (init: object, work: () => string) =>
      outcome(() => SecurityContext.run(createAuthentication({ name: 'job', ...init }), work));
    expect(await as({ roles: ['ADMIN'] }, () => routes.edit())).toBe('edited');
    expect(await as({ authorities: ['ROLE_ADMIN'] }, () => routes.edit())).toBe(403);
    expect(await as({ roles: ['BANNED'] }, () => routes.post())).toBe(403);
    expect(routes.greet()).toBe('hello');
  });
});

describe('prefixes', () => {
  it.each([null, 7, 'MY ROLE'])('stop the start when the role prefix is %j', async (rolePrefix) => {
    await expect(start([], { rolePrefix: rolePrefix as string })).rejects.toThrow('rolePrefix must be');
  });

  it('of scopes are the same in hasScope as in the claim mapping', async () => {
    @Controller()
    class Routes {
      @Get()
      @PreAuthorize("hasScope('read')")
      read() {}
    }
    const jwt = { secret, claims: { scopePrefix: 'scope:' } };
    const { get } = await serve({ imports: [security({ jwt })], controllers: [Routes] });
    expect((await get('/', mint({ sub: 'a', scope: 'read' }))).status).toBe(200);
    expect((await get('/', mint({ sub: 'a', scope: 'write' }))).status).toBe(403);
  });
});

describe('a permission evaluator', () => {
  @Injectable()
  class Grants {
    readonly all = ['ana read Doc 7'];
  }

  @Injectable()
  class Evaluator implements PermissionEvaluator {
    constructor(private readonly grants: Grants) {}

    hasPermission({ name }: Authentication, doc: { owner?: string }) {
      return doc.owner === undefined ? undefined : doc.owner === name;
    }

    async hasPermissionById({ name }: Authentication, id: string, type: string, permission: string) {
      return this.grants.all.includes(`${name} ${permission} ${type} ${id}`);
    }
  }
  const withEvaluator = (rule: string) => guarded(rule, { permissionEvaluator: Evaluator }, [Evaluator, Grants]);

  it('answers both forms with no policy, and may be a provider', async () => {
    const run = await withEvaluator("hasPermission(#p0, 'edit') or hasPermission(#p0.id, 'Doc', read)");
    const docs = [{ owner: 'ana' }, { id: 7 }, { owner: 'bob', id: 8 }];
    expect(await ana(() => Promise.all(docs.map(run)))).toEqual(['ran', 'ran', 403]);
  });

  it('leaves a missing target, an odd id and no answer unknown', async () => {
    const byTarget = await withEvaluator("not hasPermission(#p0, 'edit')");
    const byId = await withEvaluator("not hasPermission(#p0, 'Doc', 'read')");
    expect(await ana(() => Promise.all([{ owner: 'bob' }, null, {}].map(byTarget)))).toEqual(['ran', 403, 403]);
    expect(await ana(() => Promise.all([8, undefined, ['8'], ''].map(byId)))).toEqual(['ran', 403, 403, 403]);
  });

  it('grants with true alone, in checks and in filters', async () => {
    @Injectable()
    class Docs {
      @PostFilter("hasPermission(filterObject, 'read')")
      list(answers: unknown[]) {
        return answers.map((answer) => ({ answer }));
      }
    }
    const permissionEvaluator = { hasPermission: (_caller: unknown, { answer }: { answer: boolean }) => answer };
    const docs = (await start([Docs], { permissionEvaluator })).get(Docs);
    expect(docs.list([true, false, null, { granted: false }])).toEqual([{ answer: true }]);
    expect(await outcome(() => docs.list(['yes']))).toBe('rule_failed');
    const run = await guarded("hasPermission(#p0, 'read')", { permissionEvaluator });
    expect(await run({ answer: 1 })).toBe('rule_failed');
  });

  const onlyTargets = { hasPermission: () => true };
  it.each([
    ["hasPermission(#p0, 'Doc', 'read')", { permissionEvaluator: onlyTargets }, 'needs a hasPermissionById method'],
    ["hasPermission(null, 'read')", { permissionEvaluator: onlyTargets }, 'never granted'],
    ['true', { permissionEvaluator: {} }, 'permissionEvaluator needs'],
    ["hasPermission(#p0, 'read')", { permissionEvaluator: Evaluator }, 'Evaluator'],
    [
      'true',
      { permissionEvaluator: onlyTargets, policy: { source: 'actor User {}', hideUnreadable: true } },
      'no effect',
    ],
  ])('stops the start when it cannot serve: %s (%#)', async (rule, options, message) => {
    await expect(guarded(rule, options)).rejects.toThrow(message);
  });
});

describe.each(PLATFORMS)('on %s', (platform) => {
  @Controller()
  class Routes {
    @Get('local')
    @PreAuthorize("hasIpAddress('127.0.0.0/8')")
    local() {}

    @Get('office')
    @PreAuthorize("#page == null and hasIpAddress('2001:db8::/32')")
    office(@Query('page') _page?: string) {}

    @Get('assign')
    @PreAuthorize("#role != 'admin'")
    assign(@Query('role') _role: string) {}
  }

  async function statusesWith(trustProxy: boolean, paths: string[]) {
    const module = await Test.createTestingModule({ imports: [security()], controllers: [Routes] }).compile();
    const app =
      platform === 'fastify'
        ? module.createNestApplication<NestFastifyApplication>(new FastifyAdapter({ trustProxy }))
        : module.createNestApplication<NestExpressApplication>();
    if (platform === 'express') (app as NestExpressApplication).set('trust proxy', trustProxy);
    await app.listen(0, '127.0.0.1');
    onTestFinished(() => app.close());
    const headers = { authorization: `Bearer ${mint({ sub: 'ana' })}`, 'x-forwarded-for': '2001:db8::7' };
    const answers = await Promise.all(paths.map((path) => request(app.getHttpServer()).get(path).set(headers)));
    return answers.map(({ status }) => status);
  }

  it('hasIpAddress believes X-Forwarded-For only when the adapter trusts a proxy', async () => {
    expect(await statusesWith(false, ['/local', '/office'])).toEqual([200, 403]);
    expect(await statusesWith(true, ['/local', '/office'])).toEqual([403, 200]);
  });

  it('a repeated query parameter does not pass `!=`', async () => {
    const paths = ['/assign?role=user', '/assign?role=admin', '/assign?role=admin&role=admin'];
    expect(await statusesWith(false, paths)).toEqual([200, 403, 403]);
  });
});
