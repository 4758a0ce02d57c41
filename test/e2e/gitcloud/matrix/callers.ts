// The columns of the matrix. Each kind of caller is also the username that world.ts gives it.
// Model-labelled, from docs/gitcloud.md. Nothing here may be imported from the app.

export const REFUSED = ['anonymous', 'forgedToken', 'loggedOut', 'disabled'];

/** These call only while the organization has this default role. Everyone else calls while it has none. */
export const DEFAULT_ROLE_OF = {
  defaultReader: 'reader',
  defaultEditor: 'editor',
  defaultMaintainer: 'maintainer',
  defaultAdmin: 'admin',
  guestBesideDefault: 'admin',
  strangerBesideDefault: 'admin',
};

export const CUSTOM_ROLES = {
  guest: [],
  auditor: ['repository.read'],
  recruiter: ['read', 'create_issues', 'invite', 'manage_members'].map((action) => `repository.${action}`),
  manager: ['view_members', 'manage_members', 'manage_groups', 'manage_roles', 'set_default_role'].map(
    (action) => `organization.${action}`,
  ),
  // Everything on a repository except reading it.
  blind: [
    ...['create_issues', 'write', 'manage_issues', 'manage_jobs', 'view_members', 'delete_unprotected'],
    ...['update', 'delete', 'invite', 'manage_members'],
  ].map((action) => `repository.${action}`),
};

export const ORG_ADMINS = ['orgAdmin', 'groupOrgAdmin', 'siteAdmin'];
export const BY_DEFAULT = ['defaultReader', 'defaultEditor', 'defaultMaintainer', 'defaultAdmin'];
export const MEMBERS = [...ORG_ADMINS, ...BY_DEFAULT, 'member', 'nestedMember'];
export const SEE_MEMBERS = [...MEMBERS, 'manager'];

export const AUTHORS = ['issueAuthor', 'commentAuthor', 'jobAuthor'];
export const ADMINS = [...ORG_ADMINS, 'admin', 'groupAdmin', 'nestedAdmin', 'defaultAdmin'];
export const MAINTAINERS = [...ADMINS, 'maintainer', 'groupMaintainer', 'nestedMaintainer', 'defaultMaintainer'];
export const EDITORS = [...MAINTAINERS, 'editor', 'groupEditor', 'nestedEditor', 'defaultEditor'];
export const READERS = [
  ...[...EDITORS, 'reader', 'groupReader', 'nestedReader', 'defaultReader'],
  ...[...AUTHORS, 'member', 'nestedMember'],
];

export const SIGNED_IN = [
  ...[...READERS, ...Object.keys(CUSTOM_ROLES), 'deletedRole', 'guestBesideDefault'],
  ...['stranger', 'strangerBesideDefault', 'formerMember', 'otherAdmin'],
];
export const EVERYONE = [...REFUSED, ...SIGNED_IN];
