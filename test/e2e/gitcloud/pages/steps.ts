import { join } from 'node:path';
import type { BrowserContextOptions, Locator, Page } from 'playwright-core';
import { PASSWORD } from '../client.js';
import type { Site } from '../site.js';

/** A site, and a way to open one of its paths in a browser that has not been there before. */
export type Visit = Site & { open: (path: string, options?: BrowserContextOptions) => Promise<Page> };

/** The page that shows what the API has at this path. */
export const pageOf = (apiPath: string) => apiPath.replace('/api', '');

export const button = (scope: Page | Locator, name: string) => scope.getByRole('button', { name, exact: true });
export const follow = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).click();
export const row = (page: Page, text: string) => page.getByRole('listitem').filter({ hasText: text });
export const sees = (page: Page, text: string) => page.getByText(text).first().waitFor();
export const isSignedInAs = (page: Page, name: string) => page.getByLabel('Account').getByText(name).waitFor();

export async function switchTo(page: Page, name: string) {
  await button(page, name).click();
  await isSignedInAs(page, name);
}

export async function signIn(page: Page, name: string, password = PASSWORD) {
  await page.getByLabel('Username').fill(name);
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
}

/** Opens a dialog, fills it in, submits it and waits for it to go. */
export async function submit(opener: Locator, fields = {}) {
  await opener.click();
  const dialog = opener.page().getByRole('dialog');
  for (const [label, value] of Object.entries<string>(fields)) {
    if (['Role', 'Group'].includes(label)) await dialog.getByRole('combobox', { name: label }).selectOption(value);
    else await dialog.getByRole('textbox', { name: label }).fill(value);
  }
  await dialog.locator('button.primary').click();
  await dialog.waitFor({ state: 'detached' });
}

export async function screenshot(page: Page, name: string) {
  const folder = process.env.TEST_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
}

/** Holds back matching requests until the function that it returns is called. */
export async function hold(page: Page, pattern: string) {
  let release: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}
