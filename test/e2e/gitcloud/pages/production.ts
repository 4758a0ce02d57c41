import { expect, it } from 'vitest';
import { foundOrganization } from '../fixtures.js';
import { button, follow, pageOf, screenshot, sees, signIn, type Visit } from './steps.js';

export function outsideTheDemo({ open, ana }: Visit) {
  it('show errors, loading and further pages, and nothing of the demo outside it', async () => {
    const { repo } = await foundOrganization(ana);
    for (let number = 1; number <= 51; number++) await ana.creates(`${repo}/issues`, { title: `Leak ${number}` });
    const page = await open(pageOf(repo));
    await signIn(page, 'ana', 'not her password');
    await page.getByRole('alert').waitFor();
    await signIn(page, 'ana');

    await sees(page, 'No readme yet');
    const loading = sees(page, 'Loading…');
    await page.route('**/issues?*', (route) => loading.then(() => route.abort()));
    await follow(page, 'Issues');
    await sees(page, 'GitCloud cannot be reached');
    await screenshot(page, 'error');
    await page.unroute('**/issues?*');
    await button(page, 'Try again').click();
    await button(page, 'Show more').click();
    await sees(page, 'Leak 51');
    expect(await page.getByText(/why\?|Demo/).count()).toBe(0);
  });
}
