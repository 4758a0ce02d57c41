import { Controller, Get, Logger, Param } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import jwt from 'jsonwebtoken';
import {
  parityHandle,
  PermitAll,
  PolicyEngine,
  PostAuthorize,
  PostFilter,
  PreAuthorize,
  PreFilter,
  RouteTable,
  Securable,
} from 'nest-portcullis';
import { replayDecision } from 'nest-portcullis/tools';
import { lastValueFrom, of, toArray, type Observable } from 'rxjs';
import request from 'supertest';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { secret } from '../e2e/support/authentication.js';
import { ana as asAna, compile, outcome, security, start } from '../e2e/support/method-security.js';
import { ana, FACTS, logging, POLICY } from './support.js';

const shadow = { shadow: true };
const READ = "hasPermission(#id, 'Repo', 'read')";
const EACH = "hasPermission(filterObject, 'Repo', 'read')";
const [token, bo] = ['ana', 'bo'].map((sub) => jwt.sign({ sub }, secret, { expiresIn: 600 }));

@Controller()
class Repos {
  @Get('shadow/:id')
  @PreAuthorize(READ, shadow)
  shadowed(@Param('id') id: string) {
    parityHandle().expect(true);
    parityHandle().expect(false);
    return { id };
  }

  @Get('either/:id')
  @PreAuthorize(`hasPermission('other', 'Repo', 'read') or ${READ}`)
  either(@Param('id') id: string) {
    parityHandle().expect(true);
    return { id };
  }

  @Get('list')
  @PostFilter(EACH)
  list() {
    return ['anvil', 'other'];
  }

  @Get('open')
  @PreAuthorize('permitAll', shadow)
  open() {
    return {};
  }

  @Get('not/:action')
  @PreAuthorize("not hasPermission('anvil', 'Repo', #action)")
  not(@Param('action') action: string) {
    return { action };
  }
}

describe.each(['Express', 'Fastify'])('Nest on %s', (platform) => {
  async function serve(log = {}, more = {}) {
    const { records, errors, options } = logging(log);
    const policy = { source: POLICY, ...options, ...more };
    const module = await compile({ imports: [security({ policy })], controllers: [Repos] });
    const app =
      platform === 'Fastify' ? module.createNestApplication(new FastifyAdapter()) : module.createNestApplication();
    await app.listen(0, '127.0.0.1');
    onTestFinished(() => app.close());
    const engine = app.get(PolicyEngine);
    await engine.facts.insert(FACTS);
    const get = (path, { token } = {}) =>
      request(app.getHttpServer())
        .get(path)
        .set(token ? { authorization: `Bearer ${token}` } : {});
    return { app, engine, records, errors, get };
  }

  it('logs a mismatch when the response has gone, sampled or not, and enforces nothing but the token', async () => {
    const { get, records, errors } = await serve({ sample: 0 });
    for (const path of ['/shadow/anvil', '/either/anvil']) expect((await get(path, { token })).status).toBe(200);
    expect((await get('/shadow/anvil', { token: bo })).body).toEqual({ id: 'anvil' });
    for (const path of ['/shadow/anvil', '/open']) expect((await get(path)).status).toBe(401);
    const mismatch = {
      actor: { id: 'bo' },
      allowed: false,
      legacy: true,
      shadow: true,
      rule: expect.stringContaining('Repos.shadowed'),
    };
    await vi.waitFor(() => expect(records).toMatchObject([mismatch]), 4000);
    expect(errors[0].code).toBe('invalid_parity');
  });

  it('logs each element of a filter, and flushes at shutdown', async () => {
    const { app, get, records } = await serve();
    expect((await get('/list', { token })).body).toEqual(['anvil']);
    await app.close();
    expect(records).toMatchObject(
      [true, false].map((allowed) => ({
        allowed,
        request: records[0].request,
        rule: expect.stringContaining('@PostFilter'),
        snapshot: {},
      })),
    );
  });

  it('announces shadowed rules, and lists them', async () => {
    const warn = vi.spyOn(Logger.prototype, 'warn');
    onTestFinished(() => warn.mockRestore());
    const { app } = await serve();
    expect(warn.mock.calls.flat().join('\n')).toMatch(/Repos.shadowed .* NOT ENFORCED\n.*Repos.open .* NOT ENFORCED/);
    expect(
      app
        .get(RouteTable)
        .list()
        .find(({ path }) => path === '/open'),
    ).toMatchObject({ needsToken: true, methodRules: [], shadowRules: ['@PreAuthorize("permitAll")'] });
  });

  it('follows a reload, unless the policy lacks what a decorator names', async () => {
    const { engine, get } = await serve();
    await expect(engine.reload({ source: POLICY.replaceAll('"read"', '"view"') })).rejects.toThrow(
      /Repos.either asks hasPermission with 'Repo', 'read'/,
    );
    expect((await get('/either/anvil', { token: bo })).status).toBe(403);
    await engine.reload({ source: POLICY.replace('"member" on', '"owner" on') });
    expect((await get('/either/anvil', { token: bo })).status).toBe(200);
  });

  it('never grants an invalid request, and shows a client no rule or explanation', async () => {
    const { get, engine } = await serve({}, { validateRequests: true });
    const explain = vi.spyOn(engine.solver, 'explain');
    const responses = [
      await get('/not/raed', { token }),
      await get('/not/read', { token }),
      await get('/either/anvil', { token: bo }),
      await get('/either/anvil'),
    ];
    expect(responses.map(({ status }) => status)).toEqual([500, 403, 403, 401]);
    for (const { headers, text } of responses)
      expect(JSON.stringify([headers, text])).not.toMatch(/hasPermission|has_|policy|Repo|member|did you|holds/);
    expect(explain).not.toHaveBeenCalled();
  });
});

it('knows a @Securable class after a reload', async () => {
  @Securable('Repo')
  class Row {
    id = 'anvil';
  }
  class Service {
    @PreAuthorize("hasPermission(#row, 'delete')")
    remove(row) {
      return row.id;
    }
  }
  const module = await start([Service], { policy: { source: POLICY } });
  const engine = module.get(PolicyEngine);
  const remove = () => outcome(() => asAna(() => module.get(Service).remove(new Row())));
  await engine.facts.insert(FACTS);
  await engine.reload({ source: POLICY.replace('"delete" if "admin"', '"delete" if "reader"') });
  expect(await remove()).toBe(403);
  await engine.reload({ source: POLICY });
  expect(await remove()).toBe('anvil');
});

it('stops taking the snapshots of a filter when their time is up, and guesses none of the rest', async () => {
  class Service {
    @PostFilter(EACH)
    list() {
      return ['other', 'anvil'];
    }
  }
  const { records, options } = logging({ snapshotTimeout: '10ms' });
  const module = await start([Service], { policy: { source: POLICY, ...options } });
  const engine = module.get(PolicyEngine);
  await engine.facts.insert(FACTS);
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 11));
  const kept = asAna(() => module.get(Service).list());
  clock.mockRestore();
  expect(kept).toEqual(['anvil']);
  await engine.log.flush();
  expect(records.map(({ incomplete }) => incomplete)).toEqual([undefined, 'unfinished']);
  expect(records.map((each) => replayDecision(engine, each).decided)).toEqual([true, false]);
});

describe('a shadowed rule', () => {
  const boot = async (type) => {
    const { records, options } = logging();
    const module = await start([type], { policy: { source: POLICY, ...options } });
    return {
      service: module.get(type),
      written: () =>
        module
          .get(PolicyEngine)
          .log.flush()
          .then(() => records),
    };
  };

  it('changes nothing by failing, waiting, filtering or falling back', async () => {
    class Service {
      @PreAuthorize(() => Promise.reject(new Error('down')), shadow)
      @PreFilter('false', shadow)
      @PostFilter(EACH, shadow)
      @PostAuthorize('false', { ...shadow, fallback: () => 'mask' })
      echo(value) {
        return value;
      }
    }
    const { service, written } = await boot(Service);
    for (const value of [['other'], 'no collection']) expect(asAna(() => service.echo(value))).toBe(value);
    await vi.waitFor(async () => expect(await written()).toHaveLength(9));
    const records = await written();
    expect(records.filter(({ allowed, shadow }) => allowed || !shadow)).toEqual([]);
    expect(records.filter(({ error }) => error)).toHaveLength(4);
  });

  it('replaces no rule that is enforced, and opens no route', async () => {
    @PreAuthorize("hasRole('ADMIN')")
    class Service {
      @PreAuthorize('true', shadow)
      work() {}
    }
    const { service } = await boot(Service);
    expect(await outcome(() => asAna(() => service.work()))).toBe(403);

    @PermitAll()
    @Controller()
    class Open {
      @Get('x')
      @PreAuthorize("hasRole('ADMIN')", shadow)
      x() {}
    }
    const module = await compile({
      imports: [security({ policy: { source: POLICY, ...logging().options } })],
      controllers: [Open],
    });
    const app = await module.createNestApplication().init();
    expect(
      app
        .get(RouteTable)
        .list()
        .find(({ path }) => path === '/x').needsToken,
    ).toBe(true);
  });

  it('keeps the token on a route whose inherited permitAll it would replace', async () => {
    class Base {
      @PreAuthorize('permitAll')
      x() {}
    }
    @Controller()
    class Heir extends Base {
      @Get('inherited')
      @PreAuthorize("hasRole('ADMIN')", shadow)
      override x() {}

      @Get('beside')
      @PreAuthorize('permitAll')
      @PreAuthorize("hasRole('ADMIN')", shadow)
      y() {}
    }
    const policy = { source: POLICY, ...logging().options };
    const module = await compile({ imports: [security({ policy })], controllers: [Heir] });
    const server = (await module.createNestApplication().init()).getHttpServer();
    expect((await request(server).get('/inherited')).status).toBe(401);
    expect((await request(server).get('/beside')).status).toBe(200);
  });

  it("stands in for its parent's, and sees the arguments that the body got", async () => {
    class Base {
      @PostAuthorize('false', shadow)
      work(ids) {
        return ids;
      }
    }
    class Service extends Base {
      @PreFilter("filterObject == 'anvil'")
      @PostAuthorize(({ args }) => args[0].length === 1, shadow)
      override work(ids) {
        return super.work(ids);
      }
    }
    const { service, written } = await boot(Service);
    expect(asAna(() => service.work(['anvil', 'other']))).toEqual(['anvil']);
    expect(await written()).toMatchObject([{ allowed: true, shadow: true }]);
  });

  it('logs each item of an Observable as its caller, and withholds none', async () => {
    class Service {
      @PreAuthorize(() => Promise.resolve(false), shadow)
      @PostFilter(EACH, shadow)
      feed(): Observable<string> {
        return of('anvil', 'other');
      }
    }
    const { service, written } = await boot(Service);
    const feed = asAna(() => service.feed());
    expect(await lastValueFrom(feed.pipe(toArray()))).toEqual(['anvil', 'other']);
    const checks = (await written()).filter(({ kind }) => kind === 'check');
    expect(checks).toMatchObject(['anvil', 'other'].map((id) => ({ actor: ana, resource: { id }, shadow: true })));
  });

  it.each([
    ['false', /true or false/],
    ['true', /true or false/],
    [1, /true or false/],
    [true, /policy.log/],
  ])('stops the start with %j and no log', async (value, message) => {
    class Service {
      @PreAuthorize('false', { shadow: value })
      work() {}
    }
    await expect(start([Service])).rejects.toThrow(message);
  });
});
