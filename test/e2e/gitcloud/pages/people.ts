import { expect, it } from 'vitest';
import { foundOrganization } from '../fixtures.js';
import { button, follow, pageOf, row, screenshot, sees, signIn, submit, type Visit } from './steps.js';

export function people({ url, open, ana, ben, cho }: Visit) {
  it('invite someone to a repository, change their role and remove them', async () => {
    const { repo } = await foundOrganization(ana);
    const page = await open(`${pageOf(repo)}/access`);
    await signIn(page, 'ana');
    await submit(button(page, 'Invite'), { Username: 'cho', Role: 'reader' });
    expect(await cho.permissionsOn(repo)).toEqual(['create_issues', 'read']);
    await submit(button(row(page, 'cho'), 'Change role'), { Role: 'editor' });
    await page.getByRole('region', { name: 'Everyone who can write' }).getByText('cho').waitFor();
    await screenshot(page, 'access');
    await button(row(page, 'cho'), 'Remove').click();
    await row(page, 'cho').first().waitFor({ state: 'detached' });
    await cho.gets(404, `GET ${repo}`);
  });

  it('pass roles on through nested groups, and take them back', async () => {
    const { org, repo, appoint, group } = await foundOrganization(ana);
    await appoint(ben, 'member');
    const crew = await group('Crew');
    const page = await open(`${pageOf(repo)}/access`);
    await signIn(page, 'ana');
    await submit(button(page, 'Add group'), { Group: 'Crew', Role: 'editor' });

    await page.goto(`${url}${pageOf(org)}/groups`);
    await submit(button(page, 'New group'), { Name: 'Deckhands' });
    await follow(page, 'Deckhands');
    await submit(button(page, 'Add person'), { Username: 'ben' });
    await follow(page, 'Groups');
    await follow(page, 'Crew');
    await submit(button(page, 'Add group'), { Group: 'Deckhands' });
    expect(await ben.permissionsOn(repo)).toContain('write');
    await submit(button(page, 'Change role'), { Role: 'admin' });
    expect(await ben.permissionsOn(org)).toContain('delete');
    await screenshot(page, 'group');
    await submit(button(page, 'Change role'), { Role: 'No role' });
    expect(await ben.permissionsOn(org)).not.toContain('delete');

    await button(row(page, 'Deckhands'), 'Remove').click();
    await sees(page, 'No groups are inside this one');
    expect(await ben.permissionsOn(repo)).not.toContain('write');
    await submit(button(page, 'Delete'));
    await button(page, 'New group').waitFor();
    await ana.gets(404, `GET ${crew}`);
  });

  it('show a refusal that the permissions could not foretell', async () => {
    const { org } = await foundOrganization(ana);
    const page = await open(`${pageOf(org)}/members`);
    await signIn(page, 'ana');
    await button(row(page, 'ana'), 'Remove').click();
    await button(page.getByRole('dialog'), 'Remove').click();
    expect(await page.getByRole('alert').textContent()).toContain('last admin');
    await screenshot(page, 'refusal');
  });
}
