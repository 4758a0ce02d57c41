import type { Locator } from 'playwright-core';
import { expect, it } from 'vitest';
import { foundOrganization } from '../fixtures.js';
import { button, follow, pageOf, row, screenshot, sees, signIn, switchTo, type Visit } from './steps.js';

const hasFocus = (target: Locator) => target.and(target.page().locator(':focus')).waitFor();

export function easeOfUse({ url, open, ana, ben, cho }: Visit) {
  it('give the focus somewhere to go, in a dialog and when its control has gone', async () => {
    const { org, appoint } = await foundOrganization(ana);
    await appoint(ben, 'member');
    await appoint(cho, 'member');
    const page = await open(`${pageOf(org)}/members`);
    await signIn(page, 'ana');
    await hasFocus(page.getByRole('main'));

    await button(row(page, 'ben'), 'Change role').press('Enter');
    await hasFocus(page.getByRole('combobox'));
    await page.keyboard.press('Escape');
    await hasFocus(button(row(page, 'ben'), 'Change role'));
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await hasFocus(button(page, 'Cancel'));
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await hasFocus(row(page, 'cho'));
    expect(await ana.lists(`${org}/members`, 'username')).toEqual(['ana', 'cho']);

    await page.getByRole('link', { name: 'Organizations' }).press('Enter');
    await hasFocus(page.getByRole('main'));
  });

  it('start a new page at its top', async () => {
    const page = await open('/repos/2', { viewport: { width: 800, height: 200 } });
    await switchTo(page, 'marisol');
    await sees(page, 'No readme yet');
    await follow(page, 'GitCloud');
    await follow(page, 'foghorn');
    await sees(page, 'No readme yet');
    expect(await page.evaluate('scrollY')).toBe(0);
  });

  it('leave a way on from a page that cannot be shown', async () => {
    const page = await open('/');
    await switchTo(page, 'marisol');
    await page.route('**/auth/sessions', (route) => route.fulfill({ json: { items: [null], nextCursor: null } }));
    await follow(page, 'Sessions');
    await sees(page, 'This page cannot be shown');
    await follow(page, 'GitCloud');
    await sees(page, 'foghorn');
  });

  it('fit a narrow screen', async () => {
    const page = await open('/', { viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
    await switchTo(page, 'marisol');
    for (const [path, text] of [
      ['orgs/1/members', 'auditor'],
      ['orgs/1/roles', 'read_details'],
      ['repos/2/issues/3', 'from the marsh'],
    ]) {
      await page.goto(`${url}/${path}`);
      await sees(page, text);
      await screenshot(page, `narrow-${path.split('/')[2]}`);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
    }
  });
}
