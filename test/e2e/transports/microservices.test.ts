import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { Metadata, status } from '@grpc/grpc-js';
import { Controller, Injectable, Logger, Scope, type INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  ClientGrpcProxy,
  ClientTCP,
  EventPattern,
  GrpcMethod,
  MessagePattern,
  Payload,
  Transport,
  type Serializer,
} from '@nestjs/microservices';
import { CurrentUser, PreAuthorize, Public } from 'nest-portcullis';
import { lastValueFrom, type Observable } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { mint, PLATFORMS, serve } from '../support/authentication.js';
import { ON_NEST_11 } from '../support/nest-version.js';
import { ana, bo, briefToken, forged, NAMES, security, Vault, who, whoLater } from './support.js';

const host = '127.0.0.1';

@Controller()
class Orders {
  readonly noted: string[] = [];

  constructor(private readonly vault: Vault) {}

  @MessagePattern('who')
  async who(@CurrentUser('id') id: string) {
    return [id, await whoLater()];
  }

  @Public()
  @MessagePattern('hello')
  hello() {
    return who();
  }

  @PreAuthorize('#owner == authentication.name')
  @MessagePattern('cancel')
  cancel(@Payload('owner') owner: string) {
    return owner;
  }

  @EventPattern('note')
  note() {
    this.noted.push(who());
  }

  @GrpcMethod('Vault', 'Open')
  open() {
    return { text: this.vault.open() };
  }
}

@Injectable({ scope: Scope.REQUEST })
class PerMessage {}

@Controller()
class Scoped {
  constructor(readonly perMessage: PerMessage) {}

  @PreAuthorize("hasRole('ADMIN')")
  @MessagePattern('scoped')
  scoped() {
    return who();
  }
}

const metadata = () => ({ imports: [security()], controllers: [Orders, Scoped], providers: [Vault, PerMessage] });

async function freePort() {
  const server = createServer().listen(0, host);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function alone(options: object) {
  const app = await NestFactory.createMicroservice(
    { module: class Root {}, ...metadata() },
    { ...options, logger: false },
  );
  onTestFinished(() => app.close());
  await app.listen();
  return app;
}

const hybrid = (platform: (typeof PLATFORMS)[number], inheritAppConfig: boolean) => async (options: object) => {
  const configure = (app: INestApplication) => app.connectMicroservice(options, { inheritAppConfig });
  return (await serve(metadata(), { platform, configure })).app.startAllMicroservices();
};

describe.each([
  ['alone', alone],
  ...PLATFORMS.flatMap((platform) => [
    [`beside ${platform}`, hybrid(platform, false)] as const,
    [`beside ${platform}, with inheritAppConfig`, hybrid(platform, true)] as const,
  ]),
])('a TCP microservice %s', (_, listen) => {
  async function start(serializer?: Serializer) {
    const options = { host, port: await freePort() };
    const app = await listen({ transport: Transport.TCP, options });
    const client = new ClientTCP({ ...options, serializer });
    onTestFinished(() => client.close());
    const send = (pattern: string, token?: string, data = {}) =>
      lastValueFrom(client.send(pattern, { ...data, authorization: token && `Bearer ${token}` }));
    return { app, client, send };
  }

  it('is closed by default, and believes nothing but a valid token', async () => {
    const { send } = await start();
    const claims = { user: { id: 'ana' }, authentication: { name: 'ana', authenticated: true } };
    await expect(send('who', undefined, claims)).rejects.toMatchObject({ code: 'authentication_required' });
    await expect(send('hello', forged)).rejects.toMatchObject({ statusCode: 401, code: 'invalid_token' });
    expect(await send('hello', bo)).toBe('bo');
    expect(await send('hello', undefined, claims)).toBe('anonymousUser');
    const { token, expire } = briefToken('bo');
    expect(await send('who', token)).toEqual(['bo', 'bo']);
    expire();
    await expect(send('who', token)).rejects.toMatchObject({ code: 'invalid_token' });
  });

  it('runs each message on one connection as its own sender, under its rules', async () => {
    const { send } = await start();
    expect(await Promise.all(NAMES.map((sub) => send('who', mint({ sub }))))).toEqual(NAMES.map((n) => [n, n]));
    const denied = { status: 'error', statusCode: 403, code: 'access_denied', message: 'Access is denied' };
    expect(await send('cancel', bo, { owner: 'bo' })).toBe('bo');
    await expect(send('cancel', bo, { owner: 'ana' })).rejects.toEqual(denied);
    expect(await send('scoped', ana)).toBe('ana');
    await expect(send('scoped', bo)).rejects.toEqual(denied);
  });

  it('logs an event that it refuses', async () => {
    const { app, client } = await start();
    const warn = vi.spyOn(Logger.prototype, 'warn');
    onTestFinished(() => warn.mockRestore());
    client.emit('note', {});
    await vi.waitFor(() => expect(warn).toHaveBeenCalledWith(expect.stringContaining('note() was refused')));
    client.emit('note', { authorization: `Bearer ${bo}` });
    await vi.waitFor(() => expect(app.get(Orders).noted).toEqual(['bo']));
  });

  it("reads a token from the packet's metadata, from Nest 12", async () => {
    const metadata = { authorization: `Bearer ${bo}` };
    const { client, send } = await start(ON_NEST_11 ? { serialize: (packet) => ({ ...packet, metadata }) } : undefined);
    if (!ON_NEST_11) client.setOnDispatchHook((packet) => void (packet.metadata = metadata));
    expect(await send('hello')).toBe(ON_NEST_11 ? 'anonymousUser' : 'bo');
    expect(await send('who').catch(({ statusCode }) => statusCode)).toEqual(ON_NEST_11 ? 401 : ['bo', 'bo']);
  });
});

it('reads the token of a gRPC call from its metadata, and refuses with gRPC statuses', async () => {
  const protoPath = fileURLToPath(new URL('vault.proto', import.meta.url));
  const options = { package: 'vault', protoPath, url: `${host}:${await freePort()}` };
  await alone({ transport: Transport.GRPC, options });
  const client = new ClientGrpcProxy({ ...options, channelOptions: { 'grpc.enable_http_proxy': 0 } });
  onTestFinished(() => client.close());
  const vault = client.getService<{ open(text: object, metadata: Metadata): Observable<unknown> }>('Vault');
  const open = (token?: string) => {
    const headers = new Metadata();
    if (token) headers.set('authorization', `Bearer ${token}`);
    return lastValueFrom(vault.open({}, headers));
  };
  expect(await open(ana)).toEqual({ text: 'opened by ana' });
  await expect(open(bo)).rejects.toMatchObject({ code: status.PERMISSION_DENIED, details: 'Access is denied' });
  await expect(open()).rejects.toMatchObject({ code: status.UNAUTHENTICATED });
});
