import { expect, it } from 'vitest';
import { DEMO_PASSWORD } from '../../../../apps/gitcloud/src/demo/demo-users.js';
import { Client, PASSWORD } from '../client.js';
import { button, follow, isSignedInAs, screenshot, sees, signIn, submit, switchTo, type Visit } from './steps.js';

export function sessions({ url, open, ben }: Visit) {
  it('keep tabs signed in together, and never leave one with the wrong person', async () => {
    const page = await open('/orgs/1/settings');
    await switchTo(page, 'marisol');
    const tab = await page.context().newPage();
    await tab.goto(page.url());
    await sees(tab, '4 Wick Lane');
    await screenshot(tab, 'settings');

    // Neither refresh is let go until both have been made.
    const held = [];
    await page.context().route('**/auth/refresh', (route) => {
      if (held.push(route) === 2) for (const one of held) void one.continue();
    });
    await Promise.all([page.reload(), tab.reload()]);
    await Promise.all([sees(page, '4 Wick Lane'), sees(tab, '4 Wick Lane')]);
    await page.context().unroute('**/auth/refresh');

    await switchTo(page, 'tomasz');
    await isSignedInAs(tab, 'tomasz');
    await sees(tab, '***');
    expect(await tab.getByText('4 Wick Lane').count()).toBe(0);
    await button(page, 'Sign out').click();
    await button(tab, 'Sign in').waitFor();
  });

  it('renew a refused token, but never repeat a change as someone else', async () => {
    const page = await open('/');
    await signIn(page, 'ana');
    await sees(page, 'Lantern Works');
    await page.route('**/api/orgs', (route) => route.fulfill({ status: 401 }), { times: 1 });
    await submit(button(page, 'New organization'), { Name: 'Renewed' });
    await page.getByRole('heading', { name: 'Renewed' }).waitFor();

    await follow(page, 'GitCloud');
    await button(page, 'New organization').click();
    await page.getByRole('textbox', { name: 'Name' }).fill('Crossed');
    // The cookie changes hands, and no tab is told.
    await page.request.post(`${url}/auth/login`, {
      data: { username: 'ben', password: PASSWORD },
      headers: { origin: url },
    });
    await button(page, 'Create').click();
    await isSignedInAs(page, 'ben');
    await sees(page, 'Renewed');
    expect(await ben.lists('/api/orgs')).not.toContain('Crossed');
  });

  it('end sessions, and notice when their own has been ended', async () => {
    const elsewhere = await Client.login(url, 'warden', DEMO_PASSWORD);
    const page = await open('/sessions');
    await switchTo(page, 'warden');
    await sees(page, 'This browser');
    await screenshot(page, 'sessions');
    await button(page, 'End session').click();
    await button(page, 'End session').waitFor({ state: 'detached' });
    await elsewhere.gets(401, 'GET /api/orgs');

    await (await Client.login(url, 'warden', DEMO_PASSWORD)).gets(204, 'DELETE /auth/sessions');
    await follow(page, 'GitCloud');
    await button(page, 'Sign in').waitFor();
  });

  it('stay signed in through an outage at the start', async () => {
    const page = await open('/');
    await switchTo(page, 'kofi');
    await page.route('**/auth/refresh', (route) => route.abort(), { times: 1 });
    await page.reload();
    await sees(page, 'GitCloud cannot be reached');
    expect(await page.getByRole('banner').textContent()).toContain('GitCloud');
    await button(page, 'Try again').click();
    await isSignedInAs(page, 'kofi');
  });
}
