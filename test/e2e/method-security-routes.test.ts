import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  Body,
  Controller,
  Get,
  Injectable,
  Param,
  ParseIntPipe,
  Post,
  Query,
  Res,
  Scope,
  Sse,
  UseInterceptors,
  type Type,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import {
  CurrentUser,
  DenyAll,
  PolicyEngine,
  PostAuthorize,
  PostFilter,
  PreAuthorize,
  Public,
  RolesAllowed,
  type SecurityModuleOptions,
} from 'nest-portcullis';
import { Observable, of } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { mint, PLATFORMS, serve } from './support/authentication.js';
import { ana as asAna, as, Foreign, outcome, security, start } from './support/method-security.js';

const [ana, root] = [mint({ sub: '7' }), mint({ sub: '1', roles: ['ADMIN'] })];

describe.each(PLATFORMS)('rules on routes, on %s', (platform) => {
  it('pitfall 13: see arguments after pipes, and answer 401 or 403 without showing the rule', async () => {
    @Controller()
    class Users {
      @PreAuthorize('#id == principal.id and #userId == 7')
      @Get('users/:id')
      @Public()
      one(@Param('id', ParseIntPipe) userId: number) {
        return { userId };
      }

      @Get('open')
      @PreAuthorize('permitAll()')
      open() {
        return 'open';
      }

      @Get('half-open')
      @PreAuthorize('permitAll() or true')
      halfOpen() {}

      @Get('waits')
      @PreAuthorize(async ({ args }) => args[0] === 'yes')
      waits(@Query('answer') answer: string) {
        return answer;
      }

      @Sse('events')
      @PreAuthorize("hasRole('ADMIN')")
      @PostFilter('filterObject.data != 2')
      events(): Observable<object> {
        return of({ data: '1' }, { data: '2' });
      }
    }
    const { get } = await serve({ imports: [security()], controllers: [Users] }, { platform });
    expect((await get('/users/007', ana)).body).toEqual({ userId: 7 });
    const denied = await get('/users/8', ana);
    expect([denied.status, JSON.stringify(denied.body)]).toEqual([403, expect.not.stringContaining('principal')]);
    const others = [
      get('/users/7'),
      get('/open'),
      get('/half-open'),
      get('/waits?answer=yes', ana),
      get('/waits', ana),
      get('/events', ana),
    ];
    expect((await Promise.all(others)).map(({ status }) => status)).toEqual([401, 200, 401, 200, 403, 403]);
    expect((await get('/events', root)).body.match(/data: \d/g)).toEqual(['data: 1']);
  });

  it.each([Scope.DEFAULT, Scope.REQUEST])(
    'are decided once and before pipes when they read no argument (scope %i)',
    async (scope) => {
      const allows = vi.fn(async (name: string) => name === '1');
      const transform = vi.fn((value) => value);
      class Base {
        @Foreign()
        @Post()
        create(@Body({ transform }) _body: unknown) {
          return 'made';
        }
      }
      @Controller({ scope })
      @PreAuthorize('@gate.allows(authentication.name)')
      class Heir extends Base {}
      const providers = [{ provide: 'gate', useValue: { allows } }];
      const { post } = await serve({ imports: [security()], controllers: [Heir], providers }, { platform });
      expect([(await post('/', {}, ana)).status, transform.mock.calls.length]).toEqual([403, 0]);
      expect([(await post('/', {}, root)).body, allows.mock.calls.length]).toEqual(['made', 2]);
    },
  );

  it("pitfall 45: include the class's, so @DenyAll closes every route that says nothing", async () => {
    @Controller()
    @DenyAll()
    class Closed {
      @Get('silent') silent() {}
      @Get('stated') @RolesAllowed('ADMIN') stated() {}
    }
    const { get } = await serve({ imports: [security()], controllers: [Closed] }, { platform });
    const answers = await Promise.all([get('/silent', root), get('/stated', root), get('/stated', ana)]);
    expect(answers.map(({ status }) => status)).toEqual([403, 200, 403]);
  });

  it('are decided again for a later call, another identity or another instance', async () => {
    let open = true;
    const before: Record<string, () => unknown> = {};
    const seen: unknown[] = [];
    @Controller()
    class Doors {
      @Get()
      @PreAuthorize('@gate.isOpen()')
      async enter(@Query('then') then?: string): Promise<unknown> {
        return then === 'again' ? outcome(() => this.enter()) : 'in';
      }
    }
    const closing = {
      async intercept(context, next) {
        open = false;
        const call = before[context.switchToHttp().getRequest().query.then];
        if (call) seen.push(await outcome(call));
        return next.handle();
      },
    };
    const providers = [{ provide: 'gate', useValue: { isOpen: () => open } }];
    const { app, get } = await serve(
      { imports: [security()], controllers: [Doors], providers },
      { platform, configure: (app) => app.useGlobalInterceptors(closing) },
    );
    before.identity = () => as('7')(() => app.get(Doors).enter());
    before.instance = () => new Doors().enter();
    for (const then of ['again', 'identity', 'instance']) {
      open = true;
      seen.push(String((await get(`/?then=${then}`, ana)).body));
    }
    expect(seen).toEqual(['403', 403, 'in', 403, 'in']);
  });
});

describe('a route that would defeat its rule', () => {
  const boot = (controller: Type, providers = [], options?: SecurityModuleOptions) =>
    serve({ imports: [security(options), CacheModule.register()], controllers: [controller], providers });

  it('pitfall 23: is refused when it is cached, sends its own response, or names a parameter unclearly', async () => {
    @Controller()
    class Leaky {
      @Get('a')
      @UseInterceptors(CacheInterceptor)
      @PreAuthorize('#id == principal.id')
      cachedByArgument(@Query('id') _id: string) {}

      @Get('b')
      @UseInterceptors(class extends CacheInterceptor {})
      @PostFilter('true')
      cachedFilter() {}

      @Get('c')
      @PostAuthorize('true')
      sends(@Res() _response: unknown) {}

      @Get('d')
      @PreAuthorize('true', { fallback: () => 1 })
      hangs(@Res() _response: unknown) {}

      @Post(':id')
      @PreAuthorize('#id == 1')
      unclear(@Param('id') _a: string, @Body('id') _b: string) {}

      @Get('e')
      @PreAuthorize('#id == principal.id')
      alwaysTrue(@CurrentUser('id') _caller: string) {}
    }
    const { message } = await boot(Leaky).catch((error) => error);
    expect(message).toMatch(
      /cachedByArgument.*CacheInterceptor[^]*cachedFilter.*CacheInterceptor[^]*sends.*@Res[^]*hangs.*@Res/,
    );
    expect(message).toMatch(/unclear.*#p0 or #p1[^]*alwaysTrue.*no parameter #id/);
  });

  it('is allowed when the rule is decided ahead of the cache, or the response passes through', async () => {
    @Controller()
    class Sound {
      @Get()
      @PreAuthorize("hasRole('ADMIN')")
      report() {
        return 'secret';
      }

      @Post()
      @PostFilter('filterObject > 1')
      list(@Res({ passthrough: true }) _response: unknown) {
        return [1, 2];
      }
    }
    const cache = [{ provide: APP_INTERCEPTOR, useClass: CacheInterceptor }];
    const { get, post } = await boot(Sound, cache);
    await get('/', root);
    expect([(await get('/', root)).headers.get('x-cache'), (await get('/', ana)).status]).toEqual(['HIT', 403]);
    expect((await post('/', {}, ana)).body).toEqual([2]);
    await expect(boot(Sound, cache, { globalGuard: false })).rejects.toThrow(/Sound\.report.*CacheInterceptor/);
  });
});

describe('hasPermission', () => {
  const source = `
    actor User {}
    resource Repo {
      roles = ["reader", "owner"];
      permissions = ["read", "delete"];
      "read" if "reader";
      "reader" if "owner";
      "delete" if "owner";
    }`;
  class Repo {
    constructor(readonly id: unknown) {}
  }

  @Injectable()
  class Repos {
    @PreAuthorize("hasPermission(#id, 'Repo', 'delete')")
    remove(id: unknown) {
      return `removed ${id}`;
    }

    @PreAuthorize("not hasPermission(#id, 'Repo', delete)")
    unlessOwner(id: unknown) {
      return `saw ${id}`;
    }

    @PostAuthorize("hasPermission(returnObject, 'read')")
    find(repo: unknown) {
      return repo;
    }

    @PostFilter("hasPermission(filterObject, 'Repo', 'read')")
    list(ids: unknown[]) {
      return ids;
    }

    @PreAuthorize(({ hasPermission, args }) => hasPermission(args[0], 'Repo', 'delete'))
    async typed(id: unknown) {
      return `removed ${id}`;
    }
  }

  async function setUp(options = {}) {
    const module = await start([Repos], { policy: { source, classes: { Repo }, ...options } });
    const role = (id: string, name: string, repo: number) =>
      ['has_role', { type: 'User', id }, name, new Repo(repo)] as const;
    await module
      .get(PolicyEngine)
      .facts.insert([role('ana', 'owner', 1), role('ana', 'reader', 2), role('guest', 'reader', 3)]);
    return module.get(Repos);
  }
  const each = (inputs: unknown[], call: (input: unknown) => unknown) =>
    Promise.all(inputs.map((input) => outcome(() => asAna(() => call(input)))));

  it('asks the policy about an id or an object, and denies a missing or useless one', async () => {
    const repos = await setUp();
    const useless = [undefined, null, '', 1.5, [1], { id: 1 }];
    expect(await each([1, '1', 2, 3], (id) => repos.remove(id))).toEqual(['removed 1', 'removed 1', 403, 403]);
    expect(await each([1, 2], (id) => repos.typed(id))).toEqual(['removed 1', 403]);
    expect(await each(useless, (id) => repos.remove(id))).toEqual(useless.map(() => 403));
    expect(await each([2, ...useless], (id) => repos.unlessOwner(id))).toEqual(['saw 2', ...useless.map(() => 403)]);
    expect(await each([new Repo(2), new Repo(3), new Repo(undefined), null], (repo) => repos.find(repo))).toEqual([
      new Repo(2),
      403,
      403,
      403,
    ]);
    expect(asAna(() => repos.list([3, null, 2, {}, 1]))).toEqual([2, 1]);
  });

  it('pitfall 43: is about the instance, so one grant opens no other of its class', async () => {
    const repos = await setUp();
    expect(await each([new Repo(1), new Repo(3)], (repo) => repos.find(repo))).toEqual([new Repo(1), 403]);
    expect(await each([Repo, 'Repo', { type: 'Repo' }], (repo) => repos.find(repo))).toEqual([
      'invalid_value',
      403,
      403,
    ]);
  });

  it('pitfall 44: gives a known caller 403 when there is nothing to ask about', async () => {
    const repos = await setUp({ loaders: { Repo: () => undefined } });
    expect(await each([1, undefined], (id) => repos.remove(id))).toEqual([403, 403]);
    expect(await each([undefined], (repo) => repos.find(repo))).toEqual([403]);
  });

  it('denies the anonymous caller, unless `actor` says who they are', async () => {
    const repos = await setUp();
    expect([await outcome(() => repos.unlessOwner(3)), repos.list([3])]).toEqual([401, []]);
    const guests = await setUp({ actor: ({ principal }) => ({ type: 'User', id: principal?.id ?? 'guest' }) });
    expect(guests.list([1, 2, 3])).toEqual([3]);
  });

  it('hides what the caller may not read, with hideUnreadable', async () => {
    const repos = await setUp({ hideUnreadable: true });
    expect(await each([2, 3], (id) => repos.remove(id))).toEqual([403, 404]);
    expect(await each([2, 3], (id) => repos.typed(id))).toEqual([403, 404]);
    expect(await each([new Repo(3), null], (repo) => repos.find(repo))).toEqual([404, 404]);
    expect(await outcome(() => repos.remove(3))).toBe(401);
  });

  it('refuses at start-up a type or permission that the policy can never grant', async () => {
    class Typos {
      @PreAuthorize("hasPermission(1, 'Repos', 'read') or hasPermission(1, 'Repo', 'delet')")
      work() {}
    }
    await expect(start([Typos], { policy: { source } })).rejects.toThrow(
      /did you mean `Repo`[^]*did you mean `delete`/,
    );
  });
});
