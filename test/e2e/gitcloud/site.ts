import { afterAll, describe, it } from 'vitest';
import { readSettings } from '../../../apps/gitcloud/src/startup/settings.js';
import { start, urlOf } from '../../../apps/gitcloud/src/startup/start.js';
import { createDatabase, hasServer } from '../../support/databases.js';
import { Client } from './client.js';
import { scratchDirectory } from './fixtures.js';

type App = Awaited<ReturnType<typeof openApp>>;
export type Site = Awaited<ReturnType<typeof populate>>;

/** Runs a suite against a GitCloud on each database. It is in this process, with its demo data. */
export function describeApps(suite: (app: App) => unknown) {
  describe('on sqlite', async () => void (await suite(await openApp())));
  if (!hasServer('postgres')) return it.skip('on postgres');
  describe('on postgres', async () => {
    const { url, drop } = await createDatabase('postgres');
    afterAll(drop);
    await suite(await openApp({ DATABASE_URL: url }));
  });
}

/** A site is an app in which three new people have signed in. */
export const describeSites = (suite: (site: Site) => unknown) =>
  describeApps(async (app) => suite(await populate(app)));
export const openSite = async (environment = {}) => populate(await openApp(environment));

export async function openApp(environment = {}) {
  const app = await start(readSettings({ PORT: '0', DATA_DIR: scratchDirectory(), ...environment }));
  afterAll(() => app.close());
  return { app, url: urlOf(app), isPostgres: 'DATABASE_URL' in environment };
}

async function populate({ app, url }: App) {
  const [ana, ben, cho] = [
    await Client.register(url, 'ana'),
    await Client.register(url, 'ben'),
    await Client.register(url, 'cho'),
  ];
  return { app, url, ana, ben, cho };
}
