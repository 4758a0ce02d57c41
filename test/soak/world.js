import { diceFor } from './dice.js';
import { History } from './history.js';
import { emptyOrganization } from './model.js';
import { Person } from './person.js';

const namesOf = (kind, count) => Array.from({ length: count }, (_, index) => `${kind}${index + 1}`);

/** It is small, so that each change alters what somebody is about to ask. Visitors begin with no role. */
export async function buildWorld(urls, seed) {
  const register = (name) => new Person(name, urls, diceFor(seed, `servers of ${name}`)).register();
  const visitors = await Promise.all(namesOf('visitor', 6).map(register));
  const owners = await Promise.all(namesOf('owner', 2).map(register));
  return { visitors, organizations: await Promise.all(owners.map(found)) };
}

async function found(owner) {
  const create = async (path, body) => (await owner.must(`POST /api/${path}`, body)).id;
  const id = await create('orgs', { name: owner.name });

  const [repositories, groupIds] = [[], []];
  for (const name of namesOf('group', 3)) groupIds.push(await create(`orgs/${id}/groups`, { name }));
  for (const name of namesOf('repository', 3)) {
    const repositoryId = await create(`orgs/${id}/repos`, { name });
    const issueId = await create(`repos/${repositoryId}/issues`, { title: 'First' });
    repositories.push({ id: repositoryId, organizationId: id, issueId, issueCount: 1 });
  }
  const repositoryIds = repositories.map((each) => each.id);
  return { id, owner, repositories, history: new History(emptyOrganization(repositoryIds, groupIds)) };
}

/** No refused issue was stored, and no acknowledged one lost. */
export async function checkIssueCounts({ organizations }) {
  for (const { owner, repositories } of organizations) {
    for (const { id, issueCount } of repositories) {
      const stored = (await owner.must(`GET /api/repos/${id}`)).issueCount;
      if (stored !== issueCount)
        throw new Error(`Repository ${id} has ${stored} issues, and ${issueCount} were raised`);
    }
  }
}
