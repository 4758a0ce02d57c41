import { expect, it } from 'vitest';
import { foundOrganization } from '../fixtures.js';
import { button, follow, pageOf, screenshot, sees, signIn, submit, type Visit } from './steps.js';

const MARKUP = '<img src=x onerror=alert(1)>';

export function content({ url, open, ana, ben }: Visit) {
  it('take a newcomer from signing up to a job, showing their text as text', async () => {
    const page = await open('/');
    await sees(page, 'Pick someone');
    await screenshot(page, 'sign-in');
    await follow(page, 'Create an account');
    await page.getByLabel('E-mail address').fill('dara@example.com');
    await signIn(page, 'dara');
    await sees(page, 'foghorn');
    await screenshot(page, 'home');
    await submit(button(page, 'New organization'), { Name: MARKUP });
    await sees(page, 'No repositories that you can read');
    await submit(button(page, 'New repository'), { Name: 'sextant' });
    await submit(button(page, 'Edit readme'), { Text: MARKUP });

    await follow(page, 'Issues');
    await submit(button(page, 'New issue'), { Title: 'It points south' });
    await page.getByLabel('Add a comment').fill('First draft');
    await button(page, 'Comment').click();
    await submit(button(page, 'Edit'), { Text: MARKUP });
    expect(await page.locator('article p').textContent()).toBe(MARKUP);
    await button(page, 'Close issue').click();
    await button(page, 'Reopen issue').waitFor();
    expect(await button(page, 'Comment').isDisabled()).toBe(true);
    expect(await page.locator('main img').count()).toBe(0);
    await screenshot(page, 'issue');

    await follow(page, 'Jobs');
    await submit(button(page, 'New job'), { Name: 'Calibrate' });
    await button(page, 'Cancel').click();
    await sees(page, 'canceled');

    expect(await page.evaluate('[localStorage.length, sessionStorage.length, document.cookie]')).toEqual([0, 0, '']);
    expect(await page.context().cookies()).toMatchObject([{ name: 'refresh', httpOnly: true }]);

    await follow(page, 'Settings');
    await submit(button(page, 'Delete'));
    await sees(page, 'No repositories that you can read');
  });

  it('edit details, and keep what was typed when the API refuses it', async () => {
    const { org, repo } = await foundOrganization(ana);
    await ana.creates(`${org}/repos`, { name: 'taken' });
    const page = await open(`${pageOf(repo)}/settings`);
    await signIn(page, 'ana');
    await button(page, 'Edit details').click();
    await page.getByLabel('Name').fill('taken');
    await page.getByLabel('Public:').check();
    await page.getByLabel('Protected:').uncheck();
    await button(page, 'Save').click();
    await sees(page, 'already taken');
    expect(await page.locator(':focus').inputValue()).toBe('taken');
    await page.getByLabel('Name').fill('safe');
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'safe' }).waitFor();
    expect(await ana.gets(200, `GET ${repo}`)).toMatchObject({ name: 'safe', public: true, protected: false });

    await page.goto(`${url}${pageOf(org)}/settings`);
    await submit(button(page, 'Edit details'), { Description: MARKUP, 'Billing address': '2 Quay Street' });
    await sees(page, MARKUP);
    await sees(page, '2 Quay Street');
    await submit(button(page, 'Delete'));
    await page.getByRole('heading', { name: 'Home' }).waitFor();
    await ana.gets(404, `GET ${org}`);
  });

  it('never save the mask over a billing address', async () => {
    const { org, define, appoint } = await foundOrganization(ana);
    await define('scribe', ['organization.update']);
    await appoint(ben, 'scribe');
    const page = await open(`${pageOf(org)}/settings`);
    await signIn(page, 'ben');
    await sees(page, '***');
    await submit(button(page, 'Edit details'), { Description: 'Reworded' });
    expect(await ana.gets(200, `GET ${org}`)).toMatchObject({
      description: 'Reworded',
      billingAddress: '1 Quay Street',
    });
  });
}
