import { readFileSync } from 'node:fs';
import { Oso } from 'nest-portcullis/oso';
import { PolicyEngine } from 'nest-portcullis/polar';
import { CLASSES, variantsOf, WALKING_A_LIST } from './library-dialect.js';

// The same blocks, without the library dialect's rules that follow them.
const [BLOCKS] = readFileSync(new URL('model.polar', import.meta.url), 'utf8').split('\nhas_relation');

export const loadCloud = (options) => PolicyEngine.load({ source: BLOCKS, classes: CLASSES, ...options });

export function factsOf({ users, repos, issues }) {
  return [
    ...users.flatMap((user) => user.roles.map(({ name, resource }) => ['has_role', user, name, resource])),
    ...repos.map((repo) => ['has_relation', repo, 'parent', repo.org]),
    ...issues.map((issue) => ['has_relation', issue, 'parent', issue.repo]),
  ];
}

async function cloud(world) {
  const engine = await loadCloud();
  await engine.facts.insert(factsOf(world));
  return engine;
}

export default {
  async 'cloud-sync'(world) {
    const engine = await cloud(world);
    return (user, action, resource) => engine.isAllowedSync(user, action, resource);
  },
  async 'cloud-awaited'(world) {
    const engine = await cloud(world);
    return (user, action, resource) => engine.isAllowed(user, action, resource);
  },
  ...variantsOf('facade', Oso),
  async 'library-list-deep-equality'() {
    const engine = await PolicyEngine.load({ source: WALKING_A_LIST, classes: CLASSES, dialect: 'library' });
    return (user, action, resource) => engine.isAllowedSync(user, action, resource);
  },
};
