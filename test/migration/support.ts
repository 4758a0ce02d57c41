import { PolicyEngine } from 'nest-portcullis/polar';
import { onTestFinished } from 'vitest';

export const POLICY = `
actor User {}
resource Org { roles = ["member", "owner"]; }
resource Repo {
  roles = ["reader", "admin"];
  permissions = ["read", "delete"];
  relations = { org: Org };
  "read" if "reader" or "admin" or "member" on "org";
  "delete" if "admin";
}
declare is_locked(Repo);
`;

export const user = (id) => ({ type: 'User', id });
export const repo = (id) => ({ type: 'Repo', id });
export const [ana, bo, anvil, acme] = [user('ana'), user('bo'), repo('anvil'), { type: 'Org', id: 'acme' }];

export const FACTS = [
  ['has_role', ana, 'admin', anvil],
  ['has_role', ana, 'member', acme],
  ['has_role', bo, 'owner', acme],
  ['has_relation', anvil, 'org', acme],
];

export const load = (source, options = {}) => PolicyEngine.load({ source, ...options });

/** Policy options that log to `records`, and report to `errors`. */
export function logging(log = {}) {
  const [records, errors] = [[], []];
  const write = (lines) =>
    void records.push(
      ...lines
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
  const options = { log: { write, snapshotTimeout: '60s', ...log }, onError: (error) => void errors.push(error) };
  return { records, errors, options };
}

export async function logged({ log = {}, source = POLICY, stored = FACTS, ...others } = {}) {
  const { records, errors, options } = logging(log);
  const engine = await load(source, { ...options, ...others });
  onTestFinished(() => engine.close());
  if (!others.facts && !others.dialect) await engine.facts.insert(stored);
  return { engine, errors, written: () => engine.log.flush().then(() => records) };
}
