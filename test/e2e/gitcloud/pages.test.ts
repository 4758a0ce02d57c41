import { execSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeInBrowser } from '../../support/browser.js';
import { content } from './pages/content.js';
import { easeOfUse } from './pages/ease-of-use.js';
import { people } from './pages/people.js';
import { permissions } from './pages/permissions.js';
import { outsideTheDemo } from './pages/production.js';
import { roles } from './pages/roles.js';
import { sessions } from './pages/sessions.js';
import type { Visit } from './pages/steps.js';
import { openSite, type Site } from './site.js';

// As `npm start` does. Vitest's NODE_ENV would make it a development build.
beforeAll(() => void execSync('npm run prestart', { env: { ...process.env, NODE_ENV: 'production' } }));

const demo = await openSite();
const production = await openSite({ NODE_ENV: 'production' });

describe('the server', () => {
  it.each(['/', '/orgs/1/roles', '/apiary'])('sends the page for %s, under a strict policy', async (path) => {
    const response = await fetch(demo.url + path);
    expect(response.status).toBe(200);
    expect(response.headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self'; (?!.*unsafe)/,
    );
    expect(await response.text()).toContain('<div id="root">');
  });

  it.each(['GET /api', 'GET /API/nothing', 'GET /auth/nothing', 'GET /assets/gone.js', 'POST /orgs'])(
    "answers %s with the API's error",
    async (route) => expect(await demo.ana.gets(404, route)).toMatchObject({ statusCode: 404 }),
  );
});

// One file runs them all, so that they share one build and one browser.
describeInBrowser("GitCloud's pages", (openPage) => {
  const visit = (site: Site): Visit => ({
    ...site,
    async open(path, options) {
      const page = await openPage(site.url + path, { viewport: { width: 1100, height: 760 }, ...options });
      page.context().setDefaultTimeout(15_000);
      return page;
    },
  });

  for (const suite of [content, roles, people, permissions, sessions, easeOfUse]) suite(visit(demo));
  outsideTheDemo(visit(production));
});
