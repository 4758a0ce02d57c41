import { expect, it } from 'vitest';
import { foundOrganization } from '../fixtures.js';
import { button, follow, hold, pageOf, row, screenshot, sees, signIn, submit, type Visit } from './steps.js';

export function roles({ open, ana, ben }: Visit) {
  it('define a role in the grid, give it, rename it and delete it', async () => {
    const { org, repo } = await foundOrganization(ana);
    const page = await open(`${pageOf(org)}/members`);
    await signIn(page, 'ana');
    await submit(button(page, 'Add member'), { Username: 'ben', Role: 'member' });
    await follow(page, 'Roles');
    await submit(button(page, 'New role'), { Name: 'triage' });
    await page.getByLabel('triage: repository.read').check();
    await page.getByLabel('triage: repository.manage_issues').check();
    await screenshot(page, 'grid');
    await button(page, 'Save triage').click();
    await page.getByText('unsaved').waitFor({ state: 'detached' });

    await follow(page, 'Members');
    await submit(button(row(page, 'ben'), 'Change role'), { Role: 'triage' });
    expect(await ben.permissionsOn(repo)).toEqual(['manage_issues', 'read']);

    // The menu that was last fetched lacks the new name, and must not put another role in its place.
    await follow(page, 'Roles');
    await submit(button(page, 'Rename'), { Name: 'first aid' });
    await follow(page, 'Members');
    await row(page, 'first aid').waitFor();
    const release = await hold(page, '**/api/orgs/*/roles');
    await button(row(page, 'ben'), 'Change role').click();
    expect(await page.locator('select:invalid').inputValue()).toBe('');
    release();
    expect(await page.locator('select:valid').inputValue()).toBe('first aid');
    await page.keyboard.press('Escape');

    await follow(page, 'Roles');
    await submit(button(page, 'Delete'));
    await sees(page, 'No custom roles yet');
    await ben.gets(404, `GET ${repo}`);
  });

  it('keep ticks made during a save, and never bring back a permission removed elsewhere', async () => {
    const { org, define } = await foundOrganization(ana);
    const role = `${org}/roles/crew`;
    await define('crew', ['repository.delete', 'repository.invite']);
    await define('other', []);
    const page = await open(`${pageOf(org)}/roles`);
    await signIn(page, 'ana');
    await page.getByLabel('crew: repository.read').check();

    await ana.gets(200, `PUT ${role}`, { permissions: ['repository.invite'] });
    await button(page, 'Save other').click();
    await page.getByRole('checkbox', { name: 'crew: repository.delete', exact: true, checked: false }).waitFor();
    const release = await hold(page, `**${role}`);
    await button(page, 'Save crew').click();
    await page.getByLabel('crew: repository.write').check();
    release();
    await page.locator('[aria-busy=true]').waitFor({ state: 'detached' });
    expect((await ana.permissionsOn(role)).toSorted()).toEqual(['repository.invite', 'repository.read']);
    expect(await page.getByLabel('crew: repository.write').isChecked()).toBe(true);

    await ana.gets(200, `PUT ${role}`, { permissions: ['repository.read'] });
    await submit(button(page, 'Rename').first(), { Name: 'hands' });
    expect(await ana.permissionsOn(`${org}/roles/hands`)).toEqual(['repository.read']);
  });

  it('set and clear the default role', async () => {
    const { org, repo, appoint } = await foundOrganization(ana);
    await appoint(ben, 'member');
    const page = await open(`${pageOf(org)}/settings`);
    await signIn(page, 'ana');
    await submit(button(page, 'Set default role'), { Role: 'editor' });
    await sees(page, 'Members hold editor');
    expect(await ben.permissionsOn(repo)).toContain('write');
    await submit(button(page, 'Set default role'), { Role: 'No role' });
    expect(await ben.permissionsOn(repo)).not.toContain('write');
  });
}
