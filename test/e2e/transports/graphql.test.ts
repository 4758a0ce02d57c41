import { EventEmitter, on } from 'node:events';
import { ApolloDriver, type ApolloDriverConfig } from '@nestjs/apollo';
import { Injectable, Scope, UseGuards, type ExecutionContext } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import {
  Args,
  Context,
  Field,
  GqlExecutionContext,
  GraphQLModule,
  Mutation,
  ObjectType,
  Parent,
  Query,
  ResolveField,
  Resolver,
  Subscription,
} from '@nestjs/graphql';
import { createClient } from 'graphql-ws';
import {
  AuthorizeReturnObject,
  createAuthentication,
  CurrentUser,
  JwtAuthGuard,
  PostFilter,
  PreAuthorize,
  Public,
  RolesAllowed,
  type SecurityModuleOptions,
} from 'nest-portcullis';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import WebSocket from 'ws';
import { mint, PLATFORMS, secret, serve } from '../support/authentication.js';
import { ana, bo, forged, logIn, NAMES, security, Vault, who, whoLater } from './support.js';

@ObjectType()
class Note {
  @Field(() => String)
  owner!: string;

  @RolesAllowed('ADMIN')
  @Field(() => String, { nullable: true })
  origin?: string = 'a private address';
}

@Resolver(() => Note)
class Notes {
  readonly bus = new EventEmitter();

  constructor(private readonly vault: Vault) {}

  @Query(() => [String])
  async me(@CurrentUser('id') id: string, @Context() context: { req: { user: { id: string } } }) {
    return [id, context.req.user.id, await whoLater()];
  }

  @Query(() => Note)
  note() {
    return { owner: 'ana' };
  }

  @Public()
  @Query(() => Note)
  featured() {
    return { owner: 'ana' };
  }

  @AuthorizeReturnObject()
  @Query(() => [Note])
  viewed() {
    return [new Note()];
  }

  @UseGuards(JwtAuthGuard)
  @Query(() => Note)
  guarded() {
    return { owner: 'ana' };
  }

  @PreAuthorize("hasRole('ADMIN') or #owner == authentication.name")
  @Mutation(() => Boolean)
  add(@Args('owner', { type: () => String }) owner: string) {
    this.bus.emit('note', { owner });
    return true;
  }

  @PostFilter('filterObject.owner == authentication.name')
  @Subscription(() => Note, { resolve: (note) => note })
  async *added() {
    for await (const [note] of on(this.bus, 'note')) yield note;
  }

  @PreAuthorize('#note.owner == authentication.name')
  @ResolveField(() => String, { nullable: true })
  draft(@Parent() note: Note) {
    return `${note.owner}'s draft`;
  }

  @ResolveField(() => String, { nullable: true })
  secret() {
    return this.vault.open();
  }

  @ResolveField(() => String, { nullable: true })
  reader() {
    return whoLater();
  }
}

@Injectable({ scope: Scope.REQUEST })
@Resolver(() => Note)
class ScopedFields {
  @PreAuthorize("hasRole('ADMIN')")
  @ResolveField(() => String, { nullable: true })
  scoped() {
    return who();
  }
}

@Resolver(() => Note)
class MadeFields {
  @ResolveField(() => String)
  made() {
    return who();
  }
}

const codesIn = ({ errors }: { errors?: readonly { extensions?: Record<string, unknown> }[] }) =>
  errors?.map(({ extensions }) => extensions?.code);

describe.each(PLATFORMS)('GraphQL on %s', (platform) => {
  async function start(config: ApolloDriverConfig = {}, options?: SecurityModuleOptions, guard?: object) {
    const graphql = GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true, ...config });
    const guards = guard ? [{ provide: APP_GUARD, useValue: guard }] : [];
    const made = { provide: MadeFields, useFactory: async () => new MadeFields() };
    const server = await serve(
      { imports: [security(options), graphql], providers: [Notes, ScopedFields, made, Vault, ...guards] },
      { platform },
    );
    const ask = async (query: string, token?: string) => (await server.post('/graphql', { query }, token)).body;
    return { ...server, ask };
  }

  it('closes queries by default, and gives each its own caller', async () => {
    const { ask } = await start();
    expect(codesIn(await ask('{ me }'))).toEqual(['UNAUTHENTICATED']);
    expect(codesIn(await ask('{ featured { owner } }', forged))).toEqual(['UNAUTHENTICATED']);
    expect(await ask('{ featured { reader } }')).toEqual({ data: { featured: { reader: 'anonymousUser' } } });
    expect(codesIn(await ask('{ featured { owner } note { owner } }'))).toEqual(['UNAUTHENTICATED']);

    const answers = await Promise.all(NAMES.map((sub) => ask('{ me note { reader } }', mint({ sub }))));
    expect(answers).toEqual(NAMES.map((name) => ({ data: { me: [name, name, name], note: { reader: name } } })));
  });

  it.each(['given', 'returned'])('does not keep the first caller in one context that is %s for all', async (how) => {
    const shared = {};
    const { ask } = await start({ context: how === 'given' ? shared : () => shared });
    expect((await ask('{ me }', ana)).data.me).toEqual(['ana', 'ana', 'ana']);
    expect(codesIn(await ask('{ me }'))).toEqual(['UNAUTHENTICATED']);
    expect((await ask('{ me }', bo)).data.me).toEqual(['bo', 'bo', 'bo']);
  });

  it('does not bring the first caller to another endpoint with the same context', async () => {
    const context = {};
    const [one, other] = [await start({ context }), await start({ context })];
    expect((await one.ask('{ me }', ana)).data.me).toEqual(['ana', 'ana', 'ana']);
    expect(codesIn(await other.ask('{ me }'))).toEqual(['UNAUTHENTICATED']);
  });

  it("decides a mutation's rule on its arguments, and does not show it", async () => {
    const { ask } = await start();
    expect(await ask('mutation { add(owner: "bo") }', bo)).toEqual({ data: { add: true } });
    const denied = await ask('mutation { add(owner: "ana") }', bo);
    expect(denied.errors).toMatchObject([{ message: 'Access is denied', extensions: { code: 'FORBIDDEN' } }]);
    expect(JSON.stringify(denied)).not.toContain('hasRole');
  });

  it.each([[[]], [['guards']], [['interceptors']], [['guards', 'interceptors', 'filters']]] as const)(
    'pitfall 22: applies rules in field resolvers, with the enhancers %j',
    async (enhancers) => {
      const { ask } = await start({ fieldResolverEnhancers: [...enhancers] });
      const fields = '{ owner draft secret scoped }';
      expect(await ask(`{ note ${fields} }`, ana)).toEqual({
        data: { note: { owner: 'ana', draft: "ana's draft", secret: 'opened by ana', scoped: 'ana' } },
      });
      const hidden = { owner: 'ana', draft: null, secret: null, scoped: null };
      const [known, anonymous] = [await ask(`{ note ${fields} }`, bo), await ask(`{ featured ${fields} }`)];
      expect([known.data.note, anonymous.data.featured]).toEqual([hidden, hidden]);
      expect(codesIn(known)).toEqual(Array(3).fill('FORBIDDEN'));
      expect(codesIn(anonymous)).toEqual(Array(3).fill('UNAUTHENTICATED'));
    },
  );

  it("pitfall 22: guards a field resolver under a root field that is not Nest's", async () => {
    const { ask } = await start({
      transformSchema(schema) {
        schema.getQueryType()!.getFields().note!.resolve = () => ({ owner: 'ana' });
        return schema;
      },
    });
    expect(codesIn(await ask('{ featured { owner } note { reader } }'))).toEqual(['UNAUTHENTICATED']);
    expect(await ask('{ note { reader } }', bo)).toEqual({ data: { note: { reader: 'bo' } } });
  });

  it('runs the field resolvers of a provider that a factory makes as the caller', async () => {
    const { ask } = await start();
    expect(await ask('{ note { made } }', bo)).toEqual({ data: { note: { made: 'bo' } } });
  });

  it('resolves a field that a view hides to null', async () => {
    const { ask } = await start();
    expect(await ask('{ viewed { origin } }', ana)).toEqual({ data: { viewed: [{ origin: 'a private address' }] } });
    expect(await ask('{ viewed { origin } }', bo)).toEqual({ data: { viewed: [{ origin: null }] } });
  });

  it('passes on to fields the identity from a guard on the query, or from mapUser', async () => {
    const guard = {
      canActivate(context: ExecutionContext) {
        const { req } = GqlExecutionContext.create(context).getContext();
        req.user ??= req.headers['x-user'];
        return true;
      },
    };
    const mapUser = (name: string) => createAuthentication({ name });
    const { ask, send } = await start({}, { jwt: { secret }, globalGuard: false, mapUser }, guard);
    expect((await ask('{ guarded { reader } note { reader } }', bo)).data).toEqual({
      guarded: { reader: 'bo' },
      note: { reader: 'anonymousUser' },
    });
    const headers = { 'content-type': 'application/json', 'x-user': 'di' };
    const body = JSON.stringify({ query: '{ note { reader } }' });
    expect((await send('/graphql', { method: 'POST', headers, body })).body.data.note.reader).toBe('di');
  });

  describe('subscriptions', () => {
    async function startWithSockets() {
      const server = await start({ subscriptions: { 'graphql-ws': true } });
      function subscribe(token?: string) {
        const client = createClient({
          url: `${server.url.replace('http', 'ws')}/graphql`,
          webSocketImpl: WebSocket,
          connectionParams: token ? { Authorization: `Bearer ${token}` } : {},
          retryAttempts: 0,
        });
        onTestFinished(() => client.dispose());
        const events = client.iterate({ query: 'subscription { added { owner reader } }' });
        return async () => (await events.next().catch((errors) => ({ value: { errors } }))).value;
      }
      const listening = (count: number) =>
        vi.waitFor(() => expect(server.app.get(Notes).bus.listenerCount('note')).toBe(count), 10_000);
      const add = (owner: string) => server.ask(`mutation { add(owner: "${owner}") }`, ana);
      return { server, subscribe, listening, add };
    }

    it('need a token, and resolve each event as its subscriber, not its publisher', async () => {
      const { subscribe, listening, add } = await startWithSockets();
      expect(codesIn(await subscribe()())).toEqual(['UNAUTHENTICATED']);
      expect(codesIn(await subscribe(forged)())).toEqual(['UNAUTHENTICATED']);
      const [forAna, forBo] = [subscribe(ana), subscribe(bo)];
      await listening(2);
      await add('bo');
      await add('ana');
      expect(await forAna()).toEqual({ data: { added: { owner: 'ana', reader: 'ana' } } });
      expect(await forBo()).toEqual({ data: { added: { owner: 'bo', reader: 'bo' } } });
    });

    it('end at the first event after a logout', async () => {
      const { server, subscribe, listening, add } = await startWithSockets();
      const { token, logOut } = await logIn(server);
      const next = subscribe(token);
      await listening(1);
      await add('cy');
      expect((await next()).data.added.owner).toBe('cy');
      await logOut();
      await add('cy');
      expect(codesIn(await next())).toEqual(['UNAUTHENTICATED']);
      await listening(0);
    });
  });
});
