import { setTimeout as sleep } from 'node:timers/promises';
import {
  Catch,
  Injectable,
  Logger,
  Scope,
  UseFilters,
  UseGuards,
  type INestApplication,
  type Provider,
} from '@nestjs/common';
import { WsAdapter } from '@nestjs/platform-ws';
import { MessageBody, SubscribeMessage, WebSocketGateway } from '@nestjs/websockets';
import {
  CurrentUser,
  ForbiddenError,
  JwtAuthGuard,
  PreAuthorize,
  Public,
  type SecurityModuleOptions,
} from 'nest-portcullis';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { mint, PLATFORMS, secret, serve } from '../support/authentication.js';
import { ON_NEST_11 } from '../support/nest-version.js';
import { CLIENTS } from './socket-clients.js';
import { ana, bo, briefToken, forged, logIn, NAMES, security, Vault, who, whoLater } from './support.js';

const reply = (data: unknown) => ({ event: 'reply', data });

interface Socket {
  disconnect?(): void;
  close(): void;
}

@Injectable()
class Visits {
  readonly log: string[] = [];
  readonly sockets: Socket[] = [];
}

@WebSocketGateway()
class Chat {
  constructor(
    private readonly visits: Visits,
    private readonly vault: Vault,
  ) {}

  handleConnection(socket: Socket) {
    this.visits.sockets.push(socket);
    this.visits.log.push(`${who()} came`);
  }

  handleDisconnect() {
    this.visits.log.push(`${who()} left`);
  }

  @SubscribeMessage('who')
  async who(@CurrentUser('id') id: string) {
    return reply([id, await whoLater()]);
  }

  @PreAuthorize('#room == authentication.name')
  @SubscribeMessage('join')
  join(@MessageBody() room: string) {
    return reply(room);
  }

  @SubscribeMessage('kick')
  kick() {
    const [socket] = this.visits.sockets;
    if (socket!.disconnect) socket!.disconnect();
    else socket!.close();
    return reply(this.vault.open());
  }

  @UseGuards({ canActivate: () => Promise.reject(new ForbiddenError()) })
  @SubscribeMessage('never')
  never() {}
}

@WebSocketGateway()
class Lobby {
  @Public()
  @SubscribeMessage('hello')
  hello() {
    return reply(who());
  }
}

const expectHangUp = ({ heard }: { heard: unknown[] }, exception: object) =>
  vi.waitFor(() =>
    expect(heard).toMatchObject([
      ['exception', exception],
      ['closed', undefined],
    ]),
  );

const CASES = PLATFORMS.flatMap((platform) => Object.keys(CLIENTS).map((library) => [library, platform] as const));

describe.each(CASES)('a %s gateway on %s', (library, platform) => {
  async function start(gateways: Provider[], options?: SecurityModuleOptions) {
    const configure = (app: INestApplication) => library === 'ws' && app.useWebSocketAdapter(new WsAdapter(app));
    const server = await serve(
      { imports: [security(options)], providers: [...gateways, Visits, Vault] },
      { platform, configure },
    );
    const connect = (token?: string, inHeader?: boolean) => CLIENTS[library]!(server.url, token, inHeader);
    return { server, connect, log: server.app.get(Visits).log };
  }

  it('pitfall 21: authenticates the handshake, and runs the connection hooks as the client', async () => {
    const { connect, log } = await start([Chat]);
    await expect(connect()).rejects.toBe(401);
    await expect(connect(forged)).rejects.toBe(401);
    await connect(bo);
    const admin = await connect(ana, true);
    expect(await admin.ask('kick')).toBe('opened by ana');
    await vi.waitFor(() => expect(log).toEqual(['bo came', 'ana came', 'bo left']));
  });

  it('pitfall 21: runs each message as its sender, under its rules', async () => {
    const { connect } = await start([Chat]);
    const clients = await Promise.all(NAMES.map((sub) => connect(mint({ sub }))));
    const claim = { user: { id: 'ana' }, authorization: `Bearer ${ana}` };
    expect(await Promise.all(clients.map((client) => client.ask('who', claim)))).toEqual(NAMES.map((n) => [n, n]));

    const client = await connect(bo);
    const denied = { status: 'error', statusCode: 403, code: 'access_denied', message: 'Access is denied' };
    expect(await client.ask('join', 'bo')).toBe('bo');
    expect(await client.ask('join', 'ana')).toEqual(denied);
    expect(await client.ask('never')).toEqual(denied);
  });

  it('refuses the next message once the token is logged out or has expired', async () => {
    const { server, connect } = await start([Chat]);
    const { token, logOut } = await logIn(server);
    const brief = briefToken('bo');
    const [leaving, staying] = [await connect(token), await connect(brief.token)];
    expect(await leaving.ask('join', 'cy')).toBe('cy');
    await logOut();
    expect(await leaving.ask('join', 'cy')).toMatchObject({ statusCode: 401, code: 'invalid_token' });
    expect(await staying.ask('join', 'bo')).toBe('bo');
    brief.expire();
    expect(await staying.ask('join', 'bo')).toMatchObject({ statusCode: 401, message: 'The token has expired' });
  });

  it('connects a stranger for a public message, and keeps them from a closed gateway on the same server', async () => {
    const { connect, log } = await start([Chat, Lobby]);
    const stranger = await connect();
    expect(await stranger.ask('hello')).toBe('anonymousUser');
    expect(await stranger.ask('who')).toMatchObject({ statusCode: 401, code: 'authentication_required' });
    await expect(connect(forged)).rejects.toBe(401);
    expect(await (await connect(bo)).ask('hello')).toBe('bo');
    expect(log).toEqual(['bo came']);
  });

  it('refuses the handshake of a client whom the rule on the class denies', async () => {
    @PreAuthorize("hasRole('ADMIN')")
    @WebSocketGateway()
    class Admins {
      afterInit() {}
      handleConnection() {}
    }
    const { connect } = await start([Admins]);
    await expect(connect(bo)).rejects.toBe(403);
    await expect(connect(ana)).resolves.toBeDefined();
  });

  it.each([Scope.DEFAULT, Scope.REQUEST])('hangs up when handleConnection is denied, in scope %i', async (scope) => {
    @Injectable({ scope })
    @WebSocketGateway()
    class Door {
      constructor(
        private readonly visits: Visits,
        private readonly vault: Vault,
      ) {}

      handleConnection() {
        this.visits.log.push(this.vault.open());
      }
    }
    const { connect, log } = await start([Door]);
    await expect(connect()).rejects.toBe(401);
    if (ON_NEST_11 && scope === Scope.REQUEST) {
      // Nest 11 does not construct the gateway, so its hook fails for everyone.
      for (const token of [bo, ana]) await expectHangUp(await connect(token), { statusCode: 500 });
      expect(log).toEqual([]);
    } else {
      await expectHangUp(await connect(bo), { statusCode: 403 });
      await connect(ana);
      await vi.waitFor(() => expect(log).toEqual(['opened by ana']));
    }
  });

  it.each([Scope.DEFAULT, Scope.REQUEST])(
    'hangs up when the rule of handleConnection fails, in scope %i',
    async (scope) => {
      @Injectable({ scope })
      @WebSocketGateway()
      class Door {
        @PreAuthorize(() => Promise.reject(new Error('the database is down')))
        handleConnection() {}
      }
      const { heard } = await (await start([Door])).connect(bo);
      await vi.waitFor(() => expect(heard.map(([event]) => event)).toEqual(['exception', 'closed']));
      expect(JSON.stringify(heard)).not.toContain('database');
    },
  );

  it('hangs up when the rule of handleConnection denies after a wait', async () => {
    @WebSocketGateway()
    class Door {
      @PreAuthorize(async () => (await whoLater()) === 'ana')
      handleConnection() {}

      @SubscribeMessage('hello')
      hello() {
        return reply(who());
      }
    }
    const { connect } = await start([Door]);
    const admitted = await connect(ana);
    await expectHangUp(await connect(bo), { statusCode: 403 });
    expect(await admitted.ask('hello')).toBe('ana');
  });

  it.each([
    ['denies at once', () => who() === 'ana'],
    ['denies after a wait', () => sleep(50).then(() => who() === 'ana')],
    ['fails after a wait', () => sleep(50).then(() => who() === 'ana' || Promise.reject(new Error('down')))],
  ])('handles no message of a client for whom the rule of handleConnection %s', async (_, rule) => {
    const handled: string[] = [];
    @WebSocketGateway()
    class Door {
      @PreAuthorize(rule)
      async handleConnection() {}

      @SubscribeMessage('hello')
      hello() {
        handled.push(who());
        return reply('hello');
      }
    }
    const { connect } = await start([Door]);
    const refused = await connect(bo);
    void refused.ask('hello');
    await vi.waitFor(() => expect(refused.heard.at(-1)).toEqual(['closed', undefined]));
    expect(await (await connect(ana)).ask('hello')).toBe('hello');
    expect(handled).toEqual(['ana']);
  });

  it('does not keep messages waiting for a handleConnection without a rule', async () => {
    @WebSocketGateway()
    class Busy extends Lobby {
      handleConnection() {
        return new Promise(() => undefined);
      }
    }
    expect(await (await (await start([Busy])).connect(bo)).ask('hello')).toBe('bo');
  });

  it('hangs up when handleConnection throws, and gives the error to a filter, or on Nest 11 to the log', async () => {
    const [failure, filtered, logged] = [new Error('no room'), vi.fn(), vi.spyOn(Logger.prototype, 'error')];
    onTestFinished(() => logged.mockRestore());
    @Catch()
    class Filter {
      catch = filtered;
    }
    @UseFilters(Filter)
    @WebSocketGateway()
    class Door {
      handleConnection() {
        throw failure;
      }
    }
    const { heard } = await (await start([Door])).connect(bo);
    const events = ON_NEST_11 ? ['exception', 'closed'] : ['closed'];
    await vi.waitFor(() => expect(heard.map(([event]) => event)).toEqual(events));
    expect((ON_NEST_11 ? logged : filtered).mock.calls.map(([error]) => error)).toEqual([failure]);
  });

  it('with globalGuard: false, is closed only if it asks for the guard', async () => {
    @UseGuards(JwtAuthGuard)
    @WebSocketGateway()
    class Guarded {}
    const options = { jwt: { secret }, globalGuard: false };
    const guarded = await start([Guarded], options);
    await expect(guarded.connect()).rejects.toBe(401);
    await expect(guarded.connect(bo)).resolves.toBeDefined();

    const client = await (await start([Chat], options)).connect(bo);
    expect(await client.ask('who')).toEqual([null, 'anonymousUser']);
    expect(await client.ask('join', 'bo')).toMatchObject({ statusCode: 401 });
  });

  it('takes a guard derived from JwtAuthGuard, with a constructor of its own, as asking for it', async () => {
    @Injectable()
    class Counting extends JwtAuthGuard {
      constructor(readonly visits: Visits) {
        super();
      }
    }
    @UseGuards(Counting)
    @WebSocketGateway()
    class Guarded {
      @SubscribeMessage('hello')
      hello() {
        return reply(who());
      }
    }
    const { connect } = await start([Guarded], { jwt: { secret }, globalGuard: false });
    await expect(connect()).rejects.toBe(401);
    expect(await (await connect(bo)).ask('hello')).toBe('bo');
  });

  it("still asks the gateway's own check of the handshake", async () => {
    @WebSocketGateway({ verifyClient: () => false })
    class Picky {
      afterInit(server: { use?(middleware: (socket: unknown, next: (error: Error) => void) => void): void }) {
        server.use?.((_, next) => next(Object.assign(new Error('no'), { data: { statusCode: 401 } })));
      }
    }
    await expect((await start([Picky])).connect(ana)).rejects.toBe(401);
  });
});

it('closes a socket.io namespace without closing the others', async () => {
  @WebSocketGateway({ namespace: 'staff' })
  class Staff {}
  const { url } = await serve({ imports: [security()], providers: [Staff, Lobby] });
  const connect = CLIENTS['socket.io']!;
  await expect(connect(`${url}/staff`)).rejects.toBe(401);
  await expect(connect(`${url}/staff`, bo)).resolves.toBeDefined();
  expect(await (await connect(url)).ask('hello')).toBe('anonymousUser');
});
