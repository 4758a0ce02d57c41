import type { PolicyEngine } from 'nest-portcullis';
import type { Fact } from 'nest-portcullis/polar';
import { StartupError } from './startup-error.js';

/** "Nobody grants more than they hold" compares only the permissions that `is_weighed` lists. An admin has them all. */
export async function checkEveryPermissionIsWeighed(engine: PolicyEngine): Promise<void> {
  for (const type of ['Organization', 'Repository']) {
    const facts: Fact[] = [['is_assigned', { type: 'Newcomer', id: 'imagined' }, 'admin', { type, id: 'imagined' }]];
    const scope = `${type}{"imagined"}`;
    const unweighed = `has_permission(Newcomer{"imagined"}, action, ${scope}) and not is_weighed(action, ${scope})`;
    for await (const { action } of engine.query(unweighed, { facts })) {
      throw new StartupError(`Add ${JSON.stringify(action)} to is_weighed for ${type}, in authorization.polar`);
    }
  }
}
