import { sql } from 'kysely';
import { PolicyEngine } from 'nest-portcullis/polar';
import { column, factsMigration, SqlFactStore } from 'nest-portcullis/sql';
import { entity } from '../support/polar.js';
import { seeded } from '../support/random.js';

export const [User, Group, Folder, Doc, Sheet] = ['User', 'Group', 'Folder', 'Doc', 'Sheet'].map(entity);
const Role = entity('Role');

const POLICY = `
  actor User {}
  actor Group {}
  resource Role {}
  global { roles = ["support", "root"]; "support" if "root"; }
  resource Folder {
    roles = ["viewer", "editor", "owner"];
    permissions = ["read", "write", "share"];
    relations = { parent: Folder };
    role if role on "parent";
    "viewer" if "editor";
    "editor" if "owner";
    "viewer" if global "support";
    "read" if "viewer";
    "write" if "editor";
    "share" if "owner";
  }
  resource Doc {
    roles = ["viewer", "editor"];
    permissions = ["read", "write", "share"];
    relations = { folder: Folder, author: User };
    role if role on "folder";
    "viewer" if "editor";
    "editor" if "author";
    "read" if "viewer" or is_public(resource, true);
    "write" if "editor" and not is_locked(resource);
    "share" if "share" on "folder";
  }
  resource Sheet extends Doc {}

  has_role(actor: Actor, role: String, resource: Resource) if
    group matches Group and has_group(actor, group) and has_role(group, role, resource);
  has_role(user: User, "viewer", folder: Folder) if
    until matches Integer and shared(user, folder, until) and until > @current_unix_time;
  has_permission(user: User, action: String, folder: Folder) if
    role matches Role and has_role(user, role, folder) and grants(role, action);
  has_permission(user: User, "read", doc: Doc) if
    other matches Doc and attached(doc, other) and has_relation(other, "author", user);

  allow(user: User, action: String, resource: Resource) if has_permission(user, action, resource) and not is_banned(user);
  allow(user: User, _action: String, _resource: Resource) if has_role(user, "root");`;

const uuid = (n) => `${String(n).padStart(8, '0')}-aaaa-4bbb-8ccc-0123456789ab`;
const nameOf = (n) => `${['ana', 'ANA', 'änä'][n % 3]}${Math.floor(n / 3)}`;

const [user, group] = [column.entity('User', 'text'), column.entity('Group', 'integer')];
const [folder, doc] = [column.entity('Folder', 'uuid'), column.entity('Doc', 'integer')];

/** A drive of about `size` folders, with the same facts in the database and in memory. `types` are its id columns'. */
export async function createDrive({ db }, size, types) {
  const { pick, chance } = seeded(1);
  const times = (count, make) => Array.from({ length: Math.ceil(count) }, (_, i) => make(i));
  const [users, groups] = [times(size / 2, nameOf), times(size / 4, (i) => i + 1)];
  const folders = times(size, uuid);
  const docs = times(size * 2, (i) => i + 1);
  const role = () => pick(['viewer', 'editor', 'owner']);

  const tables = {
    users: [`name ${types.text}`, users.map((name) => [name])],
    folders: [
      `id ${types.uuid}, parent_id ${types.uuid}`,
      folders.map((id, i) => [id, i % 10 === 0 ? null : folders[i - pick([1, i % 10])]]),
    ],
    docs: [
      `id integer, folder_id ${types.uuid}, author ${types.text}, is_public boolean`,
      docs.map((id) => [id, pick(folders), pick(users), Number(chance(3 / size))]),
    ],
    members: [`name ${types.text}, group_id integer`, times(size / 2, () => [pick(users), pick(groups)])],
    nesting: ['inner_id integer, group_id integer', times(size / 6, () => [pick(groups), pick(groups)])],
    user_grants: [
      `name ${types.text}, folder_id ${types.uuid}, role varchar(9)`,
      times(size / 3, () => [pick(users), pick(folders), role()]),
    ],
    group_grants: [
      `group_id integer, folder_id ${types.uuid}, role varchar(9)`,
      times(size / 4, () => [pick(groups), pick(folders), role()]),
    ],
    shares: [
      `name ${types.text}, folder_id ${types.uuid}, ends bigint`,
      times(size / 3, () => [pick(users), pick(folders), pick([1e9, 4e9])]),
    ],
    bans: [`name ${types.text}`, times(size / 15, () => [pick(users)])],
  };
  for (const [table, [definition, rows]] of Object.entries(tables)) {
    const columns = definition.split(', ').map((each) => each.split(' ')[0]);
    await sql.raw(`create table ${table} (${definition})`).execute(db);
    for (let i = 0; i < rows.length; i += 2000) {
      const values = rows.slice(i, i + 2000).map((row) => Object.fromEntries(columns.map((name, n) => [name, row[n]])));
      await db.insertInto(table).values(values).execute();
    }
    for (const name of columns.filter((each) => !['role', 'ends'].includes(each)))
      await sql.raw(`create index ${table}_${name} on ${table} (${name})`).execute(db);
  }

  const rowsOf = (table, toFact) => tables[table][1].filter((row) => !row.includes(null)).map(toFact);
  const mapped = [
    ...rowsOf('folders', ([id, parent]) => ['has_relation', Folder(id), 'parent', Folder(parent)]),
    ...rowsOf('docs', ([id, parent]) => ['has_relation', Doc(id), 'folder', Folder(parent)]),
    ...rowsOf('docs', ([id, , author]) => ['has_relation', Doc(id), 'author', User(author)]),
    ...rowsOf('docs', ([id, , , isPublic]) => ['is_public', Doc(id), isPublic === 1]),
    ...rowsOf('members', ([name, id]) => ['has_group', User(name), Group(id)]),
    ...rowsOf('nesting', ([inner, id]) => ['has_group', Group(inner), Group(id)]),
    ...rowsOf('user_grants', ([name, id, role]) => ['has_role', User(name), role, Folder(id)]),
    ...rowsOf('group_grants', ([inner, id, role]) => ['has_role', Group(inner), role, Folder(id)]),
    ...rowsOf('shares', ([name, id, ends]) => ['shared', User(name), Folder(id), ends]),
    ...rowsOf('bans', ([name]) => ['is_banned', User(name)]),
  ];
  const stored = [
    ['has_role', User(users[4]), 'root'],
    ['has_role', User(users[6]), 'support'],
    ['grants', Role('sharer'), 'share'],
    ...times(size / 6, () => ['has_role', User(pick(users)), Role('sharer'), Folder(pick(folders))]),
    ...times(size / 6, () => ['has_role', Group(pick(groups)), 'editor', Doc(pick(docs))]),
    ...times(size / 6, () => ['attached', Doc(pick(docs)), Doc(pick(docs))]),
    ...times(size / 3, () => ['is_locked', Doc(pick(docs))]),
    ...times(size / 3, (i) => ['has_relation', Sheet(i + 1), 'folder', Folder(pick(folders))]),
  ];

  await factsMigration.up(db);
  const facts = new SqlFactStore(db, (from) => ({
    has_relation: [
      from('folders', folder('id'), 'parent', folder('parent_id')),
      from('docs', doc('id'), 'folder', folder('folder_id')),
      from('docs', doc('id'), 'author', user('author')),
    ],
    is_public: [from('docs', doc('id'), column.boolean('is_public'))],
    has_group: [
      from('members', user('name'), group('group_id')),
      from('nesting', group('inner_id'), group('group_id')),
    ],
    has_role: [
      from('user_grants', user('name'), column.text('role'), folder('folder_id')),
      from('group_grants', group('group_id'), column.text('role'), folder('folder_id')),
    ],
    shared: [from('shares', user('name'), folder('folder_id'), column.integer('ends'))],
    is_banned: [from('bans', user('name'))],
  }));
  const engine = await PolicyEngine.load({ source: POLICY, facts });
  await engine.facts.insert(stored);
  const memory = await PolicyEngine.load({ source: POLICY });
  await memory.facts.insert([...mapped, ...stored]);
  return { engine, memory, users, folders, docs };
}
