// Every route against every kind of caller. The expectations are model-labelled, and share no code with the app.
import { beforeAll, describe, expect, it } from 'vitest';
import { Database } from '../../../apps/gitcloud/src/database/database.js';
import { DEFAULT_ROLE_OF, EVERYONE } from './matrix/callers.js';
import { ROWS, type Row } from './matrix/expectations.js';
import { takeSnapshot } from './matrix/snapshot.js';
import { buildWorld, fewAtATime } from './matrix/world.js';
import { describeApps } from './site.js';

function expectedStatus({ answers }: Row, caller: string) {
  const statuses = Object.keys(answers).map(Number);
  const inOrder = [...statuses.filter((status) => status !== 403 && status !== 404), 403, 404];
  return inOrder.find((status) => answers[status]?.includes(caller)) ?? 401;
}

const thoseFor = (caller: string, who: Record<string, string[]>) =>
  Object.keys(who)
    .filter((name) => who[name].includes(caller))
    .sort();

function expectedCell(row: Row, caller: string) {
  const status = expectedStatus(row, caller);
  if (status >= 400) return { status };
  const { items, permissions, masked } = row;
  return {
    status,
    items: items && thoseFor(caller, items[1]),
    permissions: permissions && thoseFor(caller, permissions),
    masked: masked && (masked[2].includes(caller) ? masked[1] : '***'),
  };
}

function actualCell({ items, permissions, masked }: Row, { status, body }) {
  if (status >= 400) return { status };
  return {
    status,
    items: items && body.items.map((item) => String(item[items[0]])).sort(),
    permissions: permissions && (items ? body.items[0] : body).permissions,
    masked: masked && body[masked[0]],
  };
}

describeApps(({ app, url, isPostgres }) => {
  const db = app.get(Database).withoutPlugins();
  let people, ids;
  beforeAll(async () => void ({ people, ids } = await buildWorld(url)), 300_000);
  const filledIn = (request: string) => request.replace(/\{([\w.]+)\}/g, (_, name) => ids[name]);

  it('has a row for every route that the app serves', () => {
    const layers = app
      .getHttpAdapter()
      .getInstance()
      .router.stack.filter(({ route }) => route);
    const requests = ROWS.map(({ request }) => filledIn(request).split(/[ ?]/));
    const unlisted = layers.flatMap((layer) =>
      Object.keys(layer.route.methods)
        .filter((method) => !requests.some(([verb, path]) => verb === method.toUpperCase() && layer.match(path)))
        .map((method) => `${method} ${layer.route.path}`),
    );
    expect(layers.length).toBeGreaterThan(70);
    expect(unlisted).toEqual([]);
  });

  describe.each([undefined, ...new Set(Object.values(DEFAULT_ROLE_OF))])('with the default role %s', (role) => {
    const callers = EVERYONE.filter((caller) => DEFAULT_ROLE_OF[caller] === role);
    let restore: () => Promise<string[]>;

    beforeAll(async () => {
      if (role) await people.orgAdmin.gets(200, filledIn('PUT /api/orgs/{acme}/default-role'), { role });
      // A job can be canceled only in its first minute.
      await db.updateTable('jobs').set('created_at', '2999-01-01T00:00:00.000Z').execute();
      restore = await takeSnapshot(db, isPostgres);
    });

    it.each(ROWS.map((row) => [`${row.request} ${JSON.stringify(row.body) ?? ''}`, row]))('%s', async (_, row) => {
      async function check(caller: string) {
        const response = await people[caller].send(filledIn(row.request), row.body);
        expect.soft(actualCell(row, response), caller).toEqual(expectedCell(row, caller));
      }
      const isRead = row.request.startsWith('GET');
      const writers = callers.filter((caller) => !isRead && !row.isIdle && expectedStatus(row, caller) < 400);

      const others = callers.filter((caller) => !writers.includes(caller));
      await fewAtATime(others, check);
      if (!isRead) expect.soft(await restore(), 'tables changed by refusals').toEqual([]);
      for (const caller of writers) {
        await check(caller);
        expect.soft(await restore(), `tables changed by ${caller}`).not.toEqual([]);
      }
    });
  });
});
