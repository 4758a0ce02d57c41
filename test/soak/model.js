// What someone may do to a repository, given the state of its organization.
// Model-labelled, from the table of roles in docs/gitcloud.md. It shares no code with the app.

const READER = ['read', 'create_issues'];
const EDITOR = [...READER, 'write', 'manage_issues', 'manage_jobs'];
const MAINTAINER = [...EDITOR, 'view_members', 'delete_unprotected'];
const ADMIN = [...MAINTAINER, 'update', 'delete', 'invite', 'manage_members'];

export const REPOSITORY_ROLES = { reader: READER, editor: EDITOR, maintainer: MAINTAINER, admin: ADMIN };

/** A holder is `members/<username>` or `groups/<id>`, as in the API's paths. All repositories are protected. */
export function emptyOrganization(repositoryIds, groupIds) {
  return {
    defaultRole: null,
    /** By holder. A person whose custom role was deleted stays, with null. */
    roles: new Map(),
    /** The repository permissions of each. */
    customRoles: new Map(),
    /** The holders that are directly in each. */
    groups: new Map(groupIds.map((id) => [`groups/${id}`, new Set()])),
    repositories: new Map(repositoryIds.map((id) => [id, { isPublic: false, roles: new Map() }])),
  };
}

export function permissionsOf(organization, username, repositoryId) {
  const { isPublic, roles } = organization.repositories.get(repositoryId);
  const granted = [...holdersFor(organization, username)].flatMap((holder) => [
    ...(REPOSITORY_ROLES[roles.get(holder)] ?? []),
    ...grantedEverywhere(organization, organization.roles.get(holder)),
  ]);
  return [...new Set(isPublic ? ['read', ...granted] : granted)].sort();
}

function holdersFor({ groups }, username) {
  const holders = new Set([`members/${username}`]);
  for (const holder of holders) {
    for (const [group, inside] of groups) if (inside.has(holder)) holders.add(group);
  }
  return holders;
}

function grantedEverywhere({ defaultRole, customRoles }, role) {
  if (role === 'admin') return ADMIN;
  if (role === 'member') return REPOSITORY_ROLES[defaultRole ?? 'reader'];
  return customRoles.get(role) ?? [];
}
