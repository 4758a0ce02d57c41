import { CacheInterceptor, CacheKey, CacheModule } from '@nestjs/cache-manager';
import { Controller, Get, Post, Sse, UseInterceptors, type ModuleMetadata, type Type } from '@nestjs/common';
import { ResolveField, Resolver } from '@nestjs/graphql';
import { GrpcStreamCall } from '@nestjs/microservices';
import { Ack, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import {
  AuthorizeReturnObject,
  HandleAuthorizationDenied,
  PermitAll,
  PostAuthorize,
  PostFilter,
  PreAuthorize,
  RolesAllowed,
} from 'nest-portcullis';
import { of } from 'rxjs';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { serve } from '../support/authentication.js';
import { compile, Foreign } from '../support/method-security.js';
import { ON_NEST_11 } from '../support/nest-version.js';
import { ana, bo, dataIn, security } from './support.js';

const imports = () => [security(), CacheModule.register()];
const start = async (metadata: ModuleMetadata) => (await compile({ imports: imports(), ...metadata })).init();

describe('pitfall 23: a handler that answers by itself', () => {
  function gateway(rule: MethodDecorator) {
    @WebSocketGateway()
    class Chat {
      @rule
      @SubscribeMessage('list')
      list(@Ack() _ack: unknown) {}
    }
    return { providers: [Chat] };
  }

  function grpc(rule: MethodDecorator) {
    @Controller()
    class Chat {
      @rule
      @GrpcStreamCall()
      list(_call: unknown) {}
    }
    return { controllers: [Chat] };
  }

  describe.each([
    ['@Ack()', gateway],
    ['@GrpcStreamCall()', grpc],
  ])('through %s', (way, under) => {
    it.each([
      ['PostAuthorize', PostAuthorize('false')],
      ['PostFilter', PostFilter('false')],
      ['PreAuthorize', PreAuthorize('false', { fallback: () => [] })],
      ['AuthorizeReturnObject', AuthorizeReturnObject()],
    ])('stops the start if @%s is to shape the answer', async (kind, rule) => {
      await expect(start(under(rule))).rejects.toThrow(`Chat.list @${kind}: a handler with ${way} sends its own`);
    });

    it('may have a rule before its body', async () => {
      await expect(start(under(RolesAllowed('ADMIN')))).resolves.toBeDefined();
    });
  });
});

describe("a fallback on a gateway's handleConnection", () => {
  @RolesAllowed('ADMIN')
  @HandleAuthorizationDenied(() => 'no')
  @WebSocketGateway()
  class Staff {
    handleConnection() {}
  }

  it('stops the start, since the denied client would stay connected', async () => {
    await expect(start({ providers: [Staff] })).rejects.toThrow(/Staff.handleConnection @RolesAllowed: .* connected/);
  });

  it('does no harm where everybody may connect', async () => {
    class Lobby extends Staff {
      @PermitAll()
      override handleConnection() {}
    }
    await expect(start({ providers: [Lobby] })).resolves.toBeDefined();
  });
});

describe('a filter under CacheInterceptor', () => {
  function feed(route: MethodDecorator, interceptor: Type = CacheInterceptor) {
    @Controller()
    class Feed {
      @PostFilter('filterObject.data == authentication.name')
      @UseInterceptors(interceptor)
      @route
      events() {
        return of({ data: 'ana' }, { data: 'bo' });
      }
    }
    return { controllers: [Feed] };
  }
  const CONFLICT = 'Feed.events @PostFilter: CacheInterceptor';

  /** Takes away its name and its source, as a minifier does. */
  function minify() {
    const rename = (value: string) => void Object.defineProperty(CacheInterceptor, 'name', { value });
    rename('t');
    const intercept = vi.spyOn(CacheInterceptor.prototype, 'intercept');
    onTestFinished(() => {
      rename('CacheInterceptor');
      intercept.mockRestore();
    });
  }

  describe.each(['as published', 'minified'])('%s', (form) => {
    beforeEach(() => (form === 'minified' ? minify() : undefined));

    it('stops the start on a route that it caches, and on no other', async () => {
      await expect(start(feed(Get()))).rejects.toThrow(CONFLICT);
      await expect(start(feed(Post()))).resolves.toBeDefined();
    });

    it('gives each subscriber their own events, or stops the start on Nest 11, which caches them', async () => {
      const started = serve({ imports: imports(), ...feed(Sse()) });
      if (ON_NEST_11) {
        await expect(started).rejects.toThrow(CONFLICT);
      } else {
        const { get } = await started;
        expect([dataIn((await get('/', ana)).body), dataIn((await get('/', bo)).body)]).toEqual([['ana'], ['bo']]);
      }
    });
  });

  it.each(['CachesAll', 'CacheInterceptor'])('stops the start on any route under a subclass named %s', async (name) => {
    const subclass = Object.defineProperty(class extends CacheInterceptor {}, 'name', { value: name });
    await expect(start(feed(Post(), subclass))).rejects.toThrow(CONFLICT);
    await expect(start(feed(Sse(), subclass))).rejects.toThrow(CONFLICT);
  });
});

describe('a rule that reads no argument, under CacheInterceptor', () => {
  it('stops the start on a field resolver, which may have no guard to decide it', async () => {
    @Resolver('Note')
    class Notes {
      @RolesAllowed('ADMIN')
      @UseInterceptors(CacheInterceptor)
      @CacheKey('views')
      @ResolveField()
      views() {}
    }
    await expect(start({ providers: [Notes] })).rejects.toThrow('Notes.views @RolesAllowed: CacheInterceptor');
  });

  it('pitfall 15: is still decided first when a library wraps the handler after the router has taken it', async () => {
    @Controller()
    class Reports {
      @RolesAllowed('ADMIN')
      @UseInterceptors(CacheInterceptor)
      @Get()
      read() {
        return 'report';
      }

      onModuleInit() {
        const descriptor = Object.getOwnPropertyDescriptor(Reports.prototype, 'read')!;
        Foreign()(Reports.prototype, 'read', descriptor);
        Object.defineProperty(Reports.prototype, 'read', descriptor);
      }
    }
    const { get } = await serve({ imports: imports(), controllers: [Reports] });
    expect((await get('/', ana)).body).toBe('report');
    expect((await get('/', bo)).status).toBe(403);
  });
});
