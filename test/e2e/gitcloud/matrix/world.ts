import chunk from 'lodash/chunk.js';
import { DEMO_PASSWORD } from '../../../../apps/gitcloud/src/demo/demo-users.js';
import { Client, idOf } from '../client.js';
import { AUTHORS, BY_DEFAULT, CUSTOM_ROLES, SIGNED_IN } from './callers.js';

type People = Record<string, Client>;
/** Paths, such as `/api/repos/7`, by the names that expectations.ts uses. */
type Things = Record<string, string>;

const REPOSITORY_ROLES = { Reader: 'reader', Editor: 'editor', Maintainer: 'maintainer', Admin: 'admin' };

/** All at once, on a busy machine, could outlast GitCloud's wait for its store. */
export async function fewAtATime(names: string[], work: (name: string) => Promise<void>) {
  for (const few of chunk(names, 4)) await Promise.all(few.map(work));
}

/** Makes each caller what their name says, through the API alone. */
export async function buildWorld(url: string) {
  const people: People = {};
  await fewAtATime([...SIGNED_IN, 'loggedOut', 'disabled'], async (name) => {
    people[name] = await Client.register(url, name);
  });
  const things: Things = {};

  await replaceDemo(people);
  things.rival = await people.otherAdmin.creates('/api/orgs', { name: 'rival' });
  things.secrets = await people.otherAdmin.creates(`${things.rival}/repos`, { name: 'secrets' });
  things.acme = await people.orgAdmin.creates('/api/orgs', { name: 'acme', billingAddress: '1 Quay Street' });
  await appointMembers(people.orgAdmin, things);
  await formGroups(people.orgAdmin, things);
  await addRepository(people.orgAdmin, things, { name: 'vault' });
  await addRepository(people.orgAdmin, things, { name: 'showcase', public: true });
  await addRepository(people.orgAdmin, things, { name: 'scratch', protected: false });
  for (const name of ['vault', 'showcase']) await fillRepository(people, things, name);

  await people.orgAdmin.gets(204, `DELETE ${things.acme}/members/formerMember`);
  await people.siteAdmin.gets(200, 'PATCH /api/users/disabled/account', { disabled: true });
  await people.loggedOut.gets(204, 'POST /auth/logout');
  people.anonymous = new Client(url, 'anonymous');
  people.forgedToken = Object.assign(new Client(url, 'forgedToken'), { token: forge(people) });

  const ids = Object.fromEntries(Object.entries(things).map(([name, path]) => [name, idOf(path)]));
  const [session] = await people.member.lists('/auth/sessions', 'id');
  return { people, ids: { ...ids, session } };
}

/** The site administrator's claims, with a stranger's signature. */
function forge({ siteAdmin, stranger }: People) {
  return siteAdmin.token!.replace(/[^.]+$/, stranger.token!.split('.')[2]);
}

async function replaceDemo({ siteAdmin }: People) {
  const warden = await Client.login(siteAdmin.url, 'warden', DEMO_PASSWORD);
  await warden.gets(200, 'PATCH /api/users/siteAdmin/account', { siteAdmin: true });
  await siteAdmin.gets(200, 'PATCH /api/users/warden/account', { siteAdmin: false });
  for (const id of await siteAdmin.lists('/api/orgs', 'id')) await siteAdmin.gets(204, `DELETE /api/orgs/${id}`);
}

async function appointMembers(admin: Client, { acme }: Things) {
  const appoint = (name: string, role: string) => admin.gets(200, `PUT ${acme}/members/${name}`, { role });
  for (const [name, permissions] of Object.entries({ ...CUSTOM_ROLES, deletedRole: CUSTOM_ROLES.recruiter })) {
    await admin.gets(201, `POST ${acme}/roles`, { name, permissions });
    await appoint(name, name);
  }
  await admin.gets(204, `DELETE ${acme}/roles/deletedRole`);
  await admin.gets(201, `POST ${acme}/roles`, { name: 'unused', permissions: [] });

  for (const name of [...BY_DEFAULT, 'member', 'disabled', 'formerMember']) await appoint(name, 'member');
  // A guest holds nothing, so these have only what their groups give them.
  const inGroups = SIGNED_IN.filter((name) => /^(group|nested)/.test(name));
  for (const name of [...inGroups, 'guestBesideDefault']) await appoint(name, 'guest');
}

async function formGroups(admin: Client, things: Things) {
  async function group(name: string, { within = '', role = '', people = [] as string[] } = {}) {
    const path = (things[name] = await admin.creates(`${things.acme}/groups`, { name }));
    if (within) await admin.gets(200, `PUT ${things[within]}/groups/${idOf(path)}`);
    if (role) await admin.gets(200, `PUT ${path}/role`, { role });
    for (const person of people) await admin.gets(200, `PUT ${path}/members/${person}`);
  }
  await group('crew', { people: ['guest'] });
  await group('squad', { within: 'crew' });
  await group('spare');
  await group('owners', { role: 'admin', people: ['groupOrgAdmin', 'formerMember'] });
  await group('heirs', { within: 'owners' });
  await group('staff', { role: 'member' });
  await group('interns', { within: 'staff', people: ['nestedMember'] });
  for (const role of Object.keys(REPOSITORY_ROLES)) {
    await group(`group${role}s`, { people: [`group${role}`] });
    await group(`outer${role}s`);
    await group(`nested${role}s`, { within: `outer${role}s`, people: [`nested${role}`] });
  }
}

async function addRepository(admin: Client, things: Things, fields: Record<string, unknown> & { name: string }) {
  const repo = (things[fields.name] = await admin.creates(`${things.acme}/repos`, fields));
  const give = (holder: string, role: string) => admin.gets(200, `PUT ${repo}/${holder}`, { role });
  await admin.gets(204, `DELETE ${repo}/members/${admin.name}`);
  await give('members/formerMember', 'admin');
  for (const author of AUTHORS) await give(`members/${author}`, 'reader');
  for (const [title, role] of Object.entries(REPOSITORY_ROLES)) {
    await give(`members/${role}`, role);
    for (const group of [`group${title}s`, `outer${title}s`]) await give(`groups/${idOf(things[group])}`, role);
  }
}

async function fillRepository(people: People, things: Things, name: string) {
  const { orgAdmin, issueAuthor, commentAuthor, jobAuthor, formerMember } = people;
  const repo = things[name];
  const raise = (by: Client, title: string) => by.creates(`${repo}/issues`, { title: `${name} ${title}` });

  const [open, closed] = [await raise(issueAuthor, 'open'), await raise(issueAuthor, 'closed')];
  const lastWord = await commentAuthor.creates(`${closed}/comments`, { body: 'Solved' });
  await issueAuthor.gets(200, `PATCH ${closed}`, { closed: true });
  const comment = await commentAuthor.creates(`${open}/comments`, { body: 'Me too' });
  const abandoned = await raise(formerMember, 'abandoned');
  const farewell = await formerMember.creates(`${abandoned}/comments`, { body: 'Goodbye' });

  await orgAdmin.gets(200, `PUT ${repo}/members/jobAuthor`, { role: 'editor' });
  const job = await jobAuthor.creates(`${repo}/jobs`, { name: 'build' });
  await orgAdmin.gets(200, `PUT ${repo}/members/jobAuthor`, { role: 'reader' });

  for (const [key, path] of Object.entries({ open, closed, comment, lastWord, abandoned, farewell, job })) {
    things[`${name}.${key}`] = path;
  }
}
