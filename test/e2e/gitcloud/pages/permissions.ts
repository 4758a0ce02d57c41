import { expect, it } from 'vitest';
import { button, screenshot, sees, switchTo, type Visit } from './steps.js';

export function permissions({ url, open }: Visit) {
  it('follow the permissions of each demo user, and say why, from the keyboard', async () => {
    const page = await open('/repos/1');
    await switchTo(page, 'kofi');
    expect(await button(page, 'Edit readme').isEnabled()).toBe(true);
    await button(page, 'Edit readme').focus();
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await sees(page, 'Allowed.');
    await page.locator('code.fact', { hasText: 'has_group' }).first().waitFor();
    await screenshot(page, 'why-allowed');
    await page.keyboard.press('Escape');
    expect(await page.locator(':focus').getAttribute('aria-label')).toBe('why? write on this repository');

    await switchTo(page, 'wren');
    expect(await button(page, 'Edit readme').isDisabled()).toBe(true);
    await button(page, 'why? write on this repository').click();
    await sees(page, 'Denied.');
    await screenshot(page, 'why-denied');
    await page.goto(`${url}/repos/1/access`);
    await sees(page, 'You may not see this page');
    await screenshot(page, 'guarded');
    await page.goto(`${url}/orgs/1/roles`);
    expect(await page.getByLabel('auditor: repository.read').isDisabled()).toBe(true);

    await switchTo(page, 'tomasz');
    await sees(page, 'You may not see this page');
    await page.goto(`${url}/repos/1`);
    await sees(page, 'Not found');
  });
}
