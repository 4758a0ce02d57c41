// What an organization's owner may do next. Each gives a request and its effect on the model, or nothing if it
// makes no sense in this state.
import { REPOSITORY_ROLES } from './model.js';

const CUSTOM_ROLES = ['auditor', 'deputy'];
const ROLES = Object.keys(REPOSITORY_ROLES);

function anyHolder({ state, dice, usernames }) {
  return dice.oneIn(2) ? dice.pick([...state.groups.keys()]) : `members/${dice.pick(usernames)}`;
}

function organizationRole(scene) {
  const { id, state, dice } = scene;
  const holder = anyHolder(scene);
  const isGroup = state.groups.has(holder);
  const path = isGroup ? `/api/${holder}/role` : `/api/orgs/${id}/${holder}`;
  if (state.roles.has(holder) && dice.oneIn(isGroup ? 1 : 3)) {
    return { route: `DELETE ${path}`, edit: (next) => (isGroup ? next.roles.delete(holder) : expel(next, holder)) };
  }
  const role = dice.oneIn(10) ? 'admin' : dice.pick(['member', ...state.customRoles.keys()]);
  return { route: `PUT ${path}`, body: { role }, edit: (next) => next.roles.set(holder, role) };
}

function expel({ roles, groups, repositories }, holder) {
  roles.delete(holder);
  for (const inside of groups.values()) inside.delete(holder);
  for (const repository of repositories.values()) repository.roles.delete(holder);
}

function customRole({ id, state, dice }) {
  const name = dice.pick(CUSTOM_ROLES);
  const roles = `/api/orgs/${id}/roles`;
  const exists = state.customRoles.has(name);
  if (exists && dice.oneIn(4)) return { route: `DELETE ${roles}/${name}`, edit: (next) => abolish(next, name) };

  const actions = REPOSITORY_ROLES.admin.filter(() => dice.oneIn(3));
  return {
    route: exists ? `PUT ${roles}/${name}` : `POST ${roles}`,
    body: { name, permissions: actions.map((action) => `repository.${action}`) },
    edit: (next) => next.customRoles.set(name, actions),
  };
}

function abolish({ customRoles, roles }, name) {
  customRoles.delete(name);
  for (const [holder, role] of roles) if (role === name) roles.set(holder, null);
}

function defaultRole({ id, dice }) {
  const path = `/api/orgs/${id}/default-role`;
  const role = dice.oneIn(2) ? null : dice.pick(ROLES);
  const request = role ? { route: `PUT ${path}`, body: { role } } : { route: `DELETE ${path}` };
  return { ...request, edit: (next) => (next.defaultRole = role) };
}

/** Groups may end up inside each other, or themselves. */
function groupMembership(scene) {
  const { state, dice } = scene;
  const [group, holder] = [dice.pick([...state.groups.keys()]), anyHolder(scene)];
  const path = `/api/${group}/${holder}`;
  if (state.groups.get(group).has(holder)) {
    return { route: `DELETE ${path}`, edit: (next) => next.groups.get(group).delete(holder) };
  }
  if (dice.oneIn(2) || !(state.groups.has(holder) || state.roles.has(holder))) return undefined;
  return { route: `PUT ${path}`, edit: (next) => next.groups.get(group).add(holder) };
}

function repositoryRole(scene) {
  const { state, dice } = scene;
  const [id, holder, role] = [dice.pick([...state.repositories.keys()]), anyHolder(scene), dice.pick(ROLES)];
  const path = `/api/repos/${id}/${holder}`;
  if (state.repositories.get(id).roles.has(holder)) {
    return { route: `DELETE ${path}`, edit: (next) => next.repositories.get(id).roles.delete(holder) };
  }
  if (dice.oneIn(2)) return undefined;
  return { route: `PUT ${path}`, body: { role }, edit: (next) => next.repositories.get(id).roles.set(holder, role) };
}

function visibility({ state, dice }) {
  const [id, isPublic] = [dice.pick([...state.repositories.keys()]), dice.oneIn(4)];
  return {
    route: `PATCH /api/repos/${id}`,
    body: { public: isPublic },
    edit: (next) => (next.repositories.get(id).isPublic = isPublic),
  };
}

export const CHANGES = [
  ...[organizationRole, organizationRole, groupMembership, groupMembership, repositoryRole, repositoryRole],
  ...[customRole, defaultRole, visibility],
];
