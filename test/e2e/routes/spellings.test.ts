import type { IncomingMessage } from 'node:http';
import { Controller, Get, Module, RequestMethod, Version, VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import type { VersioningOptions } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { JwtAuthGuard } from 'nest-portcullis';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { PLATFORMS } from '../support/authentication.js';
import { admin, ADMIN, ADMIN_AREA, ADMINS, ANYONE, NOBODY, routes, SIGNED_IN, site, USERS } from './support.js';

// Whatever slips past the first rule is wide open, so a miss shows as a grant.
const options = { routes: [ADMIN_AREA, { path: '/**', rule: 'permitAll' }] };

describe.each(PLATFORMS)('on %s', (platform) => {
  const rest = platform === 'express' ? '*rest' : '*';

  it('pitfall 8: `**` takes in its base path and all below it, and a route that no rule matches is denied', async () => {
    const controllers = [routes('GET admin', 'GET admin/a/b/c', `GET admin/files/${rest}`, 'GET administrators')];
    const { statuses } = await site({ routes: [ADMIN_AREA] }, { platform, controllers });
    for (const path of ['/admin', '/admin/a/b/c', '/admin/files/x/y']) {
      expect(await statuses(`GET ${path}`), path).toEqual(ADMINS);
    }
    expect(await statuses('GET /administrators')).toEqual(NOBODY);
  });

  it('pitfall 8: a base path from RouterModule is part of the route, under every module that lists it', async () => {
    const controllers = [routes('GET users')];
    @Module({ controllers })
    class Staff {}
    @Module({ controllers })
    class Legacy {}
    const mounts = [
      { path: 'admin', children: [{ path: 'staff', module: Staff }] },
      { path: 'old', module: Legacy },
    ];
    const { statuses } = await site(options, { platform, imports: [Staff, Legacy, RouterModule.register(mounts)] });
    expect(await statuses('GET /admin/staff/users')).toEqual(ADMINS);
    expect(await statuses('GET /old/users')).toEqual(ADMINS);
  });

  it('pitfall 9: case, a trailing slash and a query get the rule of the handler that they reach', async () => {
    const { statuses } = await site(options, { platform, controllers: [routes('GET admin/users', 'GET Admin/Keys')] });
    for (const path of [
      '/ADMIN/users',
      '/Admin/Users/',
      '/admin/users?x=/public',
      '/admin/users#/public',
      '/admin/keys',
    ]) {
      expect(await statuses(`GET ${path}`), path).toEqual(ADMINS);
    }
  });

  it('pitfall 10: encoding, doubled slashes and an absolute-form target get the rule, or no handler', async () => {
    const { statuses, host } = await site(options, { platform, controllers: [routes('GET admin/users')] });
    expect(await statuses(`GET http://${host}/admin/users`)).toEqual(ADMINS);
    for (const path of ['/%61dmin/users', '/%41DMIN/user%73', '//admin/users', '/admin//users']) {
      expect(await statuses(`GET ${path}`), path).toEqual(platform === 'fastify' ? ADMINS : [404, 404, 404]);
    }
    for (const path of [
      '/x/../admin/users',
      '/./admin/users',
      '/admin%2Fusers',
      '/admin;x/users',
      '/%2561dmin/users',
    ]) {
      expect([ADMINS, [404, 404, 404]], path).toContainEqual(await statuses(`GET ${path}`));
    }
  });

  it('pitfall 11: a rule for GET covers HEAD, and one for HEAD cannot open a GET handler', async () => {
    const { statuses } = await site(
      {
        routes: [
          { method: 'HEAD', path: '/admin/users', rule: 'permitAll' },
          { method: 'HEAD', path: '/costly', rule: 'denyAll' },
          { ...ADMIN_AREA, method: 'GET' },
          SIGNED_IN,
        ],
      },
      { platform, controllers: [routes('GET admin/users', 'GET admin/keys', 'HEAD admin/ping', 'GET costly')] },
    );
    for (const path of ['/admin/users', '/admin/keys', '/admin/ping']) {
      expect(await statuses(`HEAD ${path}`), path).toEqual(ADMINS);
    }
    expect(await statuses('HEAD /costly')).toEqual(NOBODY);
    expect(await statuses('GET /costly')).toEqual(USERS);
  });

  it('pitfall 12: a prefix, its exclusions and URI versions keep the rule, and authenticate exactly once', async () => {
    const rule = vi.fn(({ hasRole }) => hasRole('ADMIN'));
    const controllers = [
      routes(['GET admin/users', Version(['1', '2', VERSION_NEUTRAL])], 'GET admin/health', 'GET news'),
    ];
    const { status, statuses } = await site(
      {
        routes: [
          { path: '/admin/**', rule },
          { path: '/**', rule: 'permitAll' },
        ],
      },
      {
        platform,
        controllers,
        configure: (app) =>
          app
            .setGlobalPrefix('api', { exclude: [{ path: 'admin/health', method: RequestMethod.GET }] })
            .enableVersioning({ type: VersioningType.URI, defaultVersion: '1' }),
      },
    );
    const authenticate = vi.spyOn(JwtAuthGuard.prototype, 'canActivate');
    onTestFinished(() => authenticate.mockRestore());
    for (const path of ['/api/v1/admin/users', '/api/v2/admin/users', '/api/admin/users', '/v1/admin/health']) {
      expect(await statuses(`GET ${path}`), path).toEqual(ADMINS);
      vi.clearAllMocks();
      await status(`GET ${path}`, admin);
      expect([authenticate.mock.calls.length, rule.mock.calls.length], path).toEqual([1, 1]);
    }
    expect(await statuses('GET /api/v1/news')).toEqual(ANYONE);
  });

  it.each<[string, VersioningOptions, (version: string) => string]>([
    ['header', { type: VersioningType.HEADER, header: 'X-Version' }, (v) => `X-Version: ${v}`],
    ['media type', { type: VersioningType.MEDIA_TYPE, key: 'v=' }, (v) => `Accept: application/json;v=${v}`],
    [
      'custom',
      { type: VersioningType.CUSTOM, extractor: (request) => String((request as IncomingMessage).headers.era) },
      (v) => `Era: ${v}`,
    ],
  ])('pitfall 12: every version keeps the rule under %s versioning', async (_kind, versioning, header) => {
    const controllers = [routes(['GET admin/users', Version('1')], ['GET admin/users', Version('2')])];
    const { statuses } = await site(options, {
      platform,
      controllers,
      configure: (app) => app.enableVersioning(versioning),
    });
    for (const version of ['1', '2']) expect(await statuses('GET /admin/users', header(version))).toEqual(ADMINS);
  });

  it('holds a handler to the rules of all its paths, and denies a path that no rule matches', async () => {
    @Controller(['admin', 'backstage'])
    class Twice {
      @Get('keys')
      keys() {}
    }
    const { statuses } = await site(
      { routes: [ADMIN_AREA, { path: ['/stats', '/backstage/**', '/news'], rule: 'permitAll' }] },
      { platform, controllers: [Twice, routes('GET stats admin/stats', 'GET news feed')] },
    );
    for (const path of ['/stats', '/admin/stats', '/backstage/keys', '/admin/keys']) {
      expect(await statuses(`GET ${path}`), path).toEqual(ADMINS);
    }
    expect(await statuses('GET /news')).toEqual(ANYONE);
    expect(await statuses('GET /feed')).toEqual(NOBODY);
  });

  it('keeps apart the paths of a handler that differ in their parameters', async () => {
    const optional = platform === 'express' ? 'GET docs{/:id}' : 'GET docs/:id?';
    const { statuses } = await site(
      {
        routes: [
          { path: ['/users/me', '/docs'], rule: 'isAuthenticated()' },
          { path: ['/users/*', '/docs/*'], rule: ADMIN },
        ],
      },
      { platform, controllers: [routes('GET users/me users/:id', optional)] },
    );
    for (const path of ['/users/me', '/docs']) expect(await statuses(`GET ${path}`), path).toEqual(USERS);
    for (const path of ['/users/7', '/docs/7']) expect(await statuses(`GET ${path}`), path).toEqual(ADMINS);
  });

  it('lets no other method round the rule on an @All handler, unless as narrow a rule names that method', async () => {
    const { statuses } = await site(
      {
        routes: [
          { method: 'GET', path: '/proxy', rule: 'permitAll' },
          { method: 'POST', path: ['/admin/**', '/proxy'], rule: ADMIN },
          { method: 'GET', path: '/**', rule: 'permitAll' },
          { path: '/admin/**', rule: 'isAuthenticated()' },
        ],
      },
      { platform, controllers: [routes('ALL admin/reset', 'ALL proxy')] },
    );
    for (const method of ['POST', 'GET', 'HEAD', 'PUT', 'OPTIONS']) {
      expect(await statuses(`${method} /admin/reset`), method).toEqual(ADMINS);
    }
    expect(await statuses('GET /proxy')).toEqual(ANYONE);
    expect(await statuses('HEAD /proxy')).toEqual(ANYONE);
    expect(await statuses('POST /proxy')).toEqual(ADMINS);
    expect(await statuses('DELETE /proxy')).toEqual(NOBODY);
  });
});
