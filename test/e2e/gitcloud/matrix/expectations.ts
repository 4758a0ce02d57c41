// The rows of the matrix. Model-labelled, from docs/gitcloud.md. Nothing here may be imported from the app.
import {
  ADMINS,
  AUTHORS,
  BY_DEFAULT,
  CUSTOM_ROLES,
  EDITORS,
  EVERYONE,
  MAINTAINERS,
  MEMBERS,
  ORG_ADMINS,
  READERS,
  SEE_MEMBERS,
  SIGNED_IN,
} from './callers.js';

type Callers = string[];

export interface Row {
  /** As it is sent, except that `{name}` stands for the id of something in world.ts. */
  request: string;
  body?: object;
  /** Who gets each status. 403 counts only where no other does, 404 after that, and whoever is not named gets 401. */
  answers: Record<number, Callers>;
  /** For a list: the field that names an item, and who sees each item. */
  items?: [field: string, Record<string, Callers>];
  /** Who has each permission on the resource, or on each item of a list. */
  permissions?: Record<string, Callers>;
  /** A field, its value, and who sees that and not `***`. */
  masked?: [field: string, value: string, Callers];
  /** For a write that stores nothing even when it is allowed. */
  isIdle?: boolean;
}

const forAll = (names: string[], callers = SIGNED_IN) => Object.fromEntries(names.map((name) => [name, callers]));

const READ_PRIVATE = [...READERS, 'auditor', 'recruiter'];
const MANAGE = [...ORG_ADMINS, 'manager'];
const ROLES = ['Reader', 'Editor', 'Maintainer', 'Admin'];
const GROUPS_ON_REPOSITORIES = ROLES.flatMap((role) => [`group${role}s`, `outer${role}s`]);

/** Everyone may read an organization, so nobody gets 404. */
const onOrganization = (status: number, callers: Callers) => ({ [status]: callers, 403: SIGNED_IN });

const ORGANIZATIONS: Row[] = [
  { request: 'GET /api/orgs', answers: { 200: SIGNED_IN }, items: ['name', forAll(['acme', 'rival'])] },
  { request: 'POST /api/orgs', body: { name: 'new' }, answers: { 201: SIGNED_IN } },
  {
    request: 'GET /api/orgs/{acme}',
    answers: { 200: SIGNED_IN },
    masked: ['billingAddress', '1 Quay Street', MEMBERS],
    permissions: {
      read: SIGNED_IN,
      view_members: SEE_MEMBERS,
      ...forAll(['read_details', 'create_repositories'], MEMBERS),
      ...forAll(['update', 'delete'], ORG_ADMINS),
      ...forAll(['manage_members', 'manage_groups', 'manage_roles', 'set_default_role'], MANAGE),
    },
  },
  { request: 'PATCH /api/orgs/{acme}', body: { description: 'New' }, answers: onOrganization(200, ORG_ADMINS) },
  { request: 'DELETE /api/orgs/{acme}', answers: onOrganization(204, ORG_ADMINS) },
  { request: 'DELETE /api/orgs/{rival}', answers: onOrganization(204, ['otherAdmin', 'siteAdmin']) },
  { request: 'PUT /api/orgs/{acme}/default-role', body: { role: 'editor' }, answers: onOrganization(200, ORG_ADMINS) },
  { request: 'DELETE /api/orgs/{acme}/default-role', answers: onOrganization(204, MANAGE), isIdle: true },
  {
    request: 'GET /api/orgs/{acme}/members',
    answers: onOrganization(200, SEE_MEMBERS),
    items: [
      'username',
      forAll([
        ...['orgAdmin', 'groupOrgAdmin', 'member', 'nestedMember', 'deletedRole', 'guestBesideDefault', 'disabled'],
        ...[...BY_DEFAULT, ...Object.keys(CUSTOM_ROLES), ...ROLES.flatMap((role) => [`group${role}`, `nested${role}`])],
      ]),
    ],
  },
  { request: 'PUT /api/orgs/{acme}/members/stranger', body: { role: 'guest' }, answers: onOrganization(200, MANAGE) },
  {
    request: 'PUT /api/orgs/{acme}/members/stranger',
    body: { role: 'admin' },
    answers: onOrganization(200, ORG_ADMINS),
  },
  { request: 'PUT /api/orgs/{acme}/members/member', body: { role: 'guest' }, answers: onOrganization(200, ORG_ADMINS) },
  { request: 'DELETE /api/orgs/{acme}/members/guest', answers: onOrganization(204, MANAGE) },
  { request: 'DELETE /api/orgs/{acme}/members/nestedReader', answers: onOrganization(204, ORG_ADMINS) },
  // The last admin, since one through a group does not count.
  { request: 'DELETE /api/orgs/{acme}/members/orgAdmin', answers: onOrganization(409, ORG_ADMINS) },
  {
    request: 'DELETE /api/orgs/{rival}/members/otherAdmin',
    answers: { 409: ['otherAdmin', 'siteAdmin'], 403: SIGNED_IN },
  },
];

const CUSTOM: Row[] = [
  { request: 'GET /api/role-catalog', answers: { 200: SIGNED_IN } },
  {
    request: 'GET /api/orgs/{acme}/roles',
    answers: onOrganization(200, SEE_MEMBERS),
    items: ['name', forAll([...Object.keys(CUSTOM_ROLES), 'unused'])],
  },
  { request: 'GET /api/orgs/{acme}/roles/auditor', answers: onOrganization(200, SEE_MEMBERS) },
  {
    request: 'POST /api/orgs/{acme}/roles',
    body: { name: 'new', permissions: ['organization.view_members'] },
    answers: onOrganization(201, MANAGE),
  },
  {
    request: 'POST /api/orgs/{acme}/roles',
    body: { name: 'new', permissions: ['repository.read'] },
    answers: onOrganization(201, ORG_ADMINS),
  },
  {
    request: 'PUT /api/orgs/{acme}/roles/unused',
    body: { permissions: ['organization.view_members'] },
    answers: onOrganization(200, MANAGE),
  },
  {
    request: 'PUT /api/orgs/{acme}/roles/unused',
    body: { permissions: ['organization.delete'] },
    answers: onOrganization(200, ORG_ADMINS),
  },
  {
    request: 'PUT /api/orgs/{acme}/roles/auditor',
    body: { permissions: [] },
    answers: onOrganization(200, ORG_ADMINS),
  },
  { request: 'DELETE /api/orgs/{acme}/roles/unused', answers: onOrganization(204, MANAGE) },
  { request: 'DELETE /api/orgs/{acme}/roles/auditor', answers: onOrganization(204, ORG_ADMINS) },
];

const onGroup = (status: number, callers: Callers) => ({ [status]: callers, 403: SEE_MEMBERS, 404: SIGNED_IN });

// The crew holds nothing. The owners are admins of the organization.
const GROUPS: Row[] = [
  {
    request: 'GET /api/orgs/{acme}/groups',
    answers: onOrganization(200, SEE_MEMBERS),
    items: [
      'name',
      forAll([
        ...['crew', 'squad', 'spare', 'owners', 'heirs', 'staff', 'interns'],
        ...[...GROUPS_ON_REPOSITORIES, ...ROLES.map((role) => `nested${role}s`)],
      ]),
    ],
  },
  { request: 'POST /api/orgs/{acme}/groups', body: { name: 'new' }, answers: onOrganization(201, MANAGE) },
  {
    request: 'GET /api/groups/{crew}',
    answers: onGroup(200, SEE_MEMBERS),
    permissions: { read: SEE_MEMBERS, view_members: SEE_MEMBERS, manage: MANAGE, assign_role: MANAGE },
  },
  { request: 'DELETE /api/groups/{crew}', answers: onGroup(204, MANAGE) },
  { request: 'DELETE /api/groups/{owners}', answers: onGroup(204, ORG_ADMINS) },
  { request: 'PUT /api/groups/{crew}/role', body: { role: 'manager' }, answers: onGroup(200, MANAGE) },
  { request: 'PUT /api/groups/{crew}/role', body: { role: 'member' }, answers: onGroup(200, ORG_ADMINS) },
  { request: 'DELETE /api/groups/{crew}/role', answers: onGroup(204, MANAGE), isIdle: true },
  { request: 'DELETE /api/groups/{staff}/role', answers: onGroup(204, ORG_ADMINS) },
  {
    request: 'GET /api/groups/{crew}/members',
    answers: onGroup(200, SEE_MEMBERS),
    items: ['username', forAll(['guest'])],
  },
  { request: 'PUT /api/groups/{crew}/members/manager', answers: onGroup(200, MANAGE) },
  { request: 'PUT /api/groups/{heirs}/members/manager', answers: onGroup(200, ORG_ADMINS) },
  { request: 'DELETE /api/groups/{crew}/members/guest', answers: onGroup(204, MANAGE) },
  { request: 'DELETE /api/groups/{nestedReaders}/members/nestedReader', answers: onGroup(204, ORG_ADMINS) },
  { request: 'GET /api/groups/{crew}/groups', answers: onGroup(200, SEE_MEMBERS), items: ['name', forAll(['squad'])] },
  { request: 'PUT /api/groups/{crew}/groups/{spare}', answers: onGroup(200, MANAGE) },
  { request: 'PUT /api/groups/{owners}/groups/{spare}', answers: onGroup(200, ORG_ADMINS) },
  { request: 'DELETE /api/groups/{crew}/groups/{squad}', answers: onGroup(204, MANAGE) },
  { request: 'DELETE /api/groups/{owners}/groups/{heirs}', answers: onGroup(204, ORG_ADMINS) },
];

const OF_ACME = { vault: READ_PRIVATE, scratch: READ_PRIVATE, showcase: SIGNED_IN };

const REPOSITORIES: Row[] = [
  {
    request: 'GET /api/repos',
    answers: { 200: SIGNED_IN },
    items: ['name', { ...OF_ACME, secrets: ['otherAdmin', 'siteAdmin'] }],
  },
  { request: 'GET /api/orgs/{acme}/repos', answers: { 200: SIGNED_IN }, items: ['name', OF_ACME] },
  { request: 'POST /api/orgs/{acme}/repos', body: { name: 'new' }, answers: onOrganization(201, MEMBERS) },
  { request: 'GET /api/repos/{secrets}', answers: { 200: ['otherAdmin', 'siteAdmin'], 404: SIGNED_IN } },
  {
    request: 'GET /api/demo/why?action=read&type=Repository&id={secrets}',
    answers: { 200: ['otherAdmin', 'siteAdmin'], 404: SIGNED_IN },
  },
  // The only one that is not protected.
  {
    request: 'DELETE /api/repos/{scratch}',
    answers: { 204: [...MAINTAINERS, 'blind'], 403: READ_PRIVATE, 404: SIGNED_IN },
  },
];

/** The same requests go to the private `vault` and the public `showcase`, on which everyone has the same roles. */
function repositoryRows(name: string, readers: Callers): Row[] {
  const [repo, id] = [`/api/repos/{${name}}`, (thing: string) => `{${name}.${thing}}`];
  const to = (status: number, callers: Callers) => ({ [status]: callers, 403: readers, 404: SIGNED_IN });
  const ifReading = (...callers: Callers) => callers.filter((caller) => readers.includes(caller));
  const triage = ifReading(...EDITORS, 'blind');
  // A list names these actions itself, and a single resource asks the policy for them.
  const onComment = { read: readers, update: ['commentAuthor'], delete: [...triage, 'commentAuthor'] };
  const onJob = { read: readers, cancel: triage };
  const grantReader = [...ADMINS, 'recruiter'];
  // Whoever has the route's permission knows of the repository, so holding too little to grant is a 403.
  const toGrant = (status: number, callers: Callers) => ({ ...to(status, callers), 403: [...readers, 'blind'] });
  const adminsWhoSeeGroups = [...ORG_ADMINS, 'defaultAdmin'];
  // Those who may manage members, and may not read the group, get its 404.
  const toGroups = (status: number, callers: Callers) => ({
    [status]: callers,
    403: readers.filter((caller) => ![...grantReader, 'blind'].includes(caller)),
    404: SIGNED_IN,
  });

  return [
    { request: `GET /api/orgs/{acme}/repos/${name}`, answers: to(200, readers) },
    {
      request: `GET ${repo}`,
      answers: to(200, readers),
      permissions: {
        read: readers,
        create_issues: [...READERS, 'recruiter', 'blind'],
        ...forAll(['write', 'manage_issues', 'manage_jobs'], [...EDITORS, 'blind']),
        ...forAll(['view_members', 'delete_unprotected'], [...MAINTAINERS, 'blind']),
        ...forAll(['update', 'delete'], [...ADMINS, 'blind']),
        ...forAll(['invite', 'manage_members'], [...ADMINS, 'blind', 'recruiter']),
      },
    },
    { request: `PATCH ${repo}`, body: { description: 'New' }, answers: to(200, ifReading(...ADMINS, 'blind')) },
    { request: `PUT ${repo}/readme`, body: { readme: 'New' }, answers: to(200, ifReading(...EDITORS, 'blind')) },
    { request: `DELETE ${repo}`, answers: to(204, [...ADMINS, 'blind']) },

    {
      request: `GET ${repo}/members`,
      answers: to(200, [...MAINTAINERS, 'blind']),
      items: ['username', forAll(['reader', 'editor', 'maintainer', 'admin', ...AUTHORS])],
    },
    {
      request: `GET ${repo}/writers`,
      answers: to(200, [...MAINTAINERS, 'blind']),
      items: [
        'username',
        {
          ...forAll([...EDITORS.filter((caller) => !BY_DEFAULT.includes(caller)), 'blind']),
          ...forAll([...BY_DEFAULT, 'member', 'nestedMember', 'disabled'], BY_DEFAULT),
        },
      ],
    },
    {
      request: `POST ${repo}/members`,
      body: { username: 'stranger', role: 'reader' },
      answers: toGrant(201, grantReader),
    },
    { request: `POST ${repo}/members`, body: { username: 'stranger', role: 'editor' }, answers: toGrant(201, ADMINS) },
    { request: `PUT ${repo}/members/stranger`, body: { role: 'reader' }, answers: toGrant(200, grantReader) },
    { request: `PUT ${repo}/members/editor`, body: { role: 'reader' }, answers: toGrant(200, ADMINS) },
    { request: `DELETE ${repo}/members/reader`, answers: toGrant(204, grantReader) },
    { request: `DELETE ${repo}/members/editor`, answers: toGrant(204, ADMINS) },
    {
      request: `GET ${repo}/groups`,
      answers: to(200, [...MAINTAINERS, 'blind']),
      items: ['name', forAll(GROUPS_ON_REPOSITORIES, SEE_MEMBERS)],
    },
    { request: `PUT ${repo}/groups/{crew}`, body: { role: 'reader' }, answers: toGroups(200, adminsWhoSeeGroups) },
    { request: `DELETE ${repo}/groups/{groupReaders}`, answers: toGroups(204, adminsWhoSeeGroups) },

    {
      request: `GET ${repo}/issues`,
      answers: to(200, readers),
      items: ['title', forAll(['open', 'closed', 'abandoned'].map((title) => `${name} ${title}`))],
    },
    { request: `POST ${repo}/issues`, body: { title: 'New' }, answers: to(201, [...READERS, 'recruiter', 'blind']) },
    {
      request: `GET /api/issues/${id('open')}`,
      answers: to(200, readers),
      permissions: { read: readers, comment: readers, moderate: triage, close: [...triage, 'issueAuthor'] },
    },
    {
      request: `PATCH /api/issues/${id('open')}`,
      body: { closed: true },
      answers: to(200, [...triage, 'issueAuthor']),
    },
    {
      request: `PATCH /api/issues/${id('closed')}`,
      body: { closed: false },
      answers: to(200, [...triage, 'issueAuthor']),
    },
    {
      request: `PATCH /api/issues/${id('abandoned')}`,
      body: { closed: true },
      answers: to(200, ifReading(...triage, 'formerMember')),
    },

    {
      request: `GET /api/issues/${id('open')}/comments`,
      answers: to(200, readers),
      items: ['body', forAll(['Me too'])],
      permissions: onComment,
    },
    { request: `POST /api/issues/${id('open')}/comments`, body: { body: 'New' }, answers: to(201, readers) },
    { request: `POST /api/issues/${id('closed')}/comments`, body: { body: 'New' }, answers: to(201, []) },
    { request: `GET /api/comments/${id('comment')}`, answers: to(200, readers), permissions: onComment },
    { request: `PATCH /api/comments/${id('comment')}`, body: { body: 'New' }, answers: to(200, ['commentAuthor']) },
    {
      request: `PATCH /api/comments/${id('farewell')}`,
      body: { body: 'New' },
      answers: to(200, ifReading('formerMember')),
    },
    { request: `PATCH /api/comments/${id('lastWord')}`, body: { body: 'New' }, answers: to(200, []) },
    { request: `DELETE /api/comments/${id('comment')}`, answers: to(204, [...triage, 'commentAuthor']) },
    { request: `DELETE /api/comments/${id('farewell')}`, answers: to(204, ifReading(...triage, 'formerMember')) },

    {
      request: `GET ${repo}/jobs`,
      answers: to(200, readers),
      items: ['name', forAll(['build'])],
      permissions: onJob,
    },
    { request: `POST ${repo}/jobs`, body: { name: 'new' }, answers: to(201, [...EDITORS, 'blind']) },
    { request: `GET /api/jobs/${id('job')}`, answers: to(200, readers), permissions: onJob },
    { request: `POST /api/jobs/${id('job')}/cancel`, answers: to(200, triage) },
  ];
}

const SELF = ['member', 'siteAdmin'];

const USERS: Row[] = [
  {
    request: 'GET /api/users/member',
    answers: { 200: SIGNED_IN },
    masked: ['email', 'member@example.com', SELF],
    permissions: { read: SIGNED_IN, read_profile: SELF, administer: ['siteAdmin'] },
  },
  { request: 'GET /api/users/member/orgs', answers: { 200: SELF, 403: SIGNED_IN }, items: ['name', forAll(['acme'])] },
  { request: 'GET /api/users/member/account', answers: { 200: SELF, 403: SIGNED_IN } },
  {
    request: 'PATCH /api/users/member/account',
    body: { siteAdmin: true },
    answers: { 200: ['siteAdmin'], 403: SIGNED_IN },
  },
  { request: 'PATCH /api/users/siteAdmin/account', body: { disabled: true }, answers: { 403: SIGNED_IN } },
  {
    request: 'GET /api/users/issueAuthor/recent-issues',
    answers: { 200: SIGNED_IN },
    items: [
      'title',
      { ...forAll(['vault open', 'vault closed'], READ_PRIVATE), ...forAll(['showcase open', 'showcase closed']) },
    ],
  },
];

// A token neither helps nor hinders on the first three. Their success is what made this world.
const SESSIONS: Row[] = [
  { request: 'POST /auth/register', body: { username: 'new' }, answers: { 400: EVERYONE } },
  { request: 'POST /auth/login', body: { username: 'member' }, answers: { 400: EVERYONE } },
  { request: 'POST /auth/refresh', body: { refreshToken: 'guess' }, answers: { 401: EVERYONE } },
  { request: 'POST /auth/logout', answers: { 204: SIGNED_IN } },
  { request: 'GET /auth/me', answers: { 200: SIGNED_IN } },
  { request: 'GET /auth/sessions', answers: { 200: SIGNED_IN }, items: ['current', forAll(['true'])] },
  { request: 'DELETE /auth/sessions/{session}', answers: { 204: ['member'], 404: SIGNED_IN } },
  { request: 'DELETE /auth/sessions?keep=current', answers: { 204: SIGNED_IN }, isIdle: true },
  { request: 'POST /auth/password/change', body: { password: 'without the current one' }, answers: { 400: SIGNED_IN } },
];

const OPEN: Row[] = [
  // A public route still refuses a bad token.
  { request: 'GET /api/demo', answers: { 200: ['anonymous', ...SIGNED_IN] } },
  // Nest's Swagger module has this route only to refuse it.
  { request: 'GET /docs/LICENSE', answers: { 404: EVERYONE } },
];

const DOCUMENTS: Row[] = [
  ...['/docs', '/docs/', '/docs/index.html', '/docs-json', '/docs-yaml'],
  ...['/docs/swagger-ui-init.js', '/docs/docs/swagger-ui-init.js'],
].map((path) => ({ request: `GET ${path}`, answers: { 200: EVERYONE } }));

export const ROWS = [
  ...[...ORGANIZATIONS, ...CUSTOM, ...GROUPS, ...REPOSITORIES],
  ...[...repositoryRows('vault', READ_PRIVATE), ...repositoryRows('showcase', SIGNED_IN)],
  ...[...USERS, ...SESSIONS, ...OPEN, ...DOCUMENTS],
];
