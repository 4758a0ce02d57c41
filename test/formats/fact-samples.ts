import { entity } from '../support/polar.js';

// What v1/facts.* hold. The files are never written again, so nothing here may change either.

export const [User, Team, Doc] = ['User', 'Team', 'Doc'].map(entity);
export const TEAM = Team('00000001-aaaa-4bbb-8ccc-0123456789ab');
export const ODD = User('it\'s a "\\" ; ? $1 änä 😀\n');
const LONGEST = User('é'.repeat(127) + 'x');

export const POLICY = `
  actor User {}
  actor Team {}
  global { roles = ["auditor"]; }
  resource Doc {
    roles = ["reader", "owner"];
    permissions = ["read", "delete", "renew"];
    relations = { parent: Doc };
    "reader" if "owner";
    role if role on "parent";
    "read" if "reader";
    "read" if global "auditor" and not is_banned(actor);
    "delete" if "owner" and not is_locked(resource, true);
  }
  has_role(user: User, role: String, doc: Doc) if team matches Team and in_team(user, team) and has_role(team, role, doc);
  has_permission(user: User, "renew", doc: Doc) if n matches Integer and quota(user, doc, n, "days") and n > 9007199254740992;
  declare note(User, Integer, Boolean, String, Doc);`;

export const FACTS = [
  ['is_banned', User('eve')],
  ['has_role', User('cy'), 'auditor'],
  ['has_role', User('eve'), 'auditor'],
  ['in_team', User('bo'), TEAM],
  ['is_locked', Doc('1'), false],
  ['is_locked', Doc('2'), true],
  ['has_relation', Doc('2'), 'parent', Doc('1')],
  ['has_role', User('ana'), 'owner', Doc('1')],
  ['has_role', User('ANA'), 'reader', Doc('01')],
  ['has_role', User('ana '), 'reader', Doc('')],
  ['has_role', TEAM, 'reader', Doc('2')],
  ['has_role', ODD, 'reader', Doc('9223372036854775807')],
  ['has_role', LONGEST, 'reader', Doc('3')],
  ['quota', User('ana'), Doc('1'), 9007199254740993n, 'days'],
  ['quota', User('ana'), Doc('2'), 9007199254740992n, 'days'],
  ['note', User('ana'), 0, true, '', Doc('1')],
  ['note', User('ana'), -7, false, 'true', Doc('1')],
  ['note', User('bo'), -(2n ** 63n), false, '7', Doc('2')],
  ['note', User('bo'), 2n ** 63n - 1n, true, 'null', Doc('2')],
];
