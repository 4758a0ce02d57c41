// What a visitor may ask. Each gives a request, the statuses that may answer it, and a test of a successful body.
// `met` has what the visitor may do on a repository in each state that the request may have met. A request can make
// several checks, each in another of those states, but a list or a set of permissions must be that of a single state.
import { isDeepStrictEqual } from 'node:util';

const isOneOf = (options, actual) => options.some((option) => isDeepStrictEqual(option, actual));

/** After a denial, a second check picks 403 or 404, unless it was reading itself that was denied. */
function guarded(status, actions, repository, isRead = false) {
  return (met) => {
    const has = (action) => met(repository).some((permissions) => permissions.includes(action));
    const lacks = (action) => met(repository).some((permissions) => !permissions.includes(action));
    const isDeniable = actions.some(lacks);
    return [
      ...(actions.every(has) ? [status] : []),
      ...(isDeniable && !isRead && has('read') ? [403] : []),
      ...(isDeniable && lacks('read') ? [404] : []),
    ];
  };
}

const reading = (repository) => guarded(200, ['read'], repository, true);

const readRepository = ({ repository }) => ({
  route: `GET /api/repos/${repository.id}`,
  statuses: reading(repository),
  isRight: (body, met) => body.id === repository.id && isOneOf(met(repository), body.permissions),
});

const listRepositories = ({ organizations }) => ({
  route: 'GET /api/repos',
  statuses: () => [200],
  isRight: ({ items }, met) =>
    organizations.every(({ id, repositories }) => {
      const readableIn = (state) => repositories.filter((each) => met(each)[state].includes('read'));
      const options = met(repositories[0]).map((_, state) => readableIn(state).map((each) => each.id));
      const listed = items.filter(({ organizationId }) => organizationId === id).map((each) => each.id);
      return isOneOf(options, listed);
    }),
});

const listIssues = ({ repository }) => ({
  route: `GET /api/repos/${repository.id}/issues?limit=1`,
  statuses: reading(repository),
  isRight({ items }, met) {
    const options = met(repository).map((permissions) => (permissions.includes('read') ? [repository.issueId] : []));
    const listed = items.map(({ id }) => id);
    return isOneOf(options, listed);
  },
});

const listMembers = ({ repository }) => ({
  route: `GET /api/repos/${repository.id}/members`,
  statuses: guarded(200, ['view_members'], repository),
});

const writeReadme = ({ repository, person }) => ({
  route: `PUT /api/repos/${repository.id}/readme`,
  body: { readme: person.name },
  statuses: guarded(200, ['read', 'write'], repository),
});

const raiseIssue = ({ repository, person }) => ({
  route: `POST /api/repos/${repository.id}/issues`,
  body: { title: person.name },
  statuses: guarded(201, ['create_issues'], repository),
  isRight: ({ creator, title }) => creator === person.name && title === person.name,
  onSuccess: () => repository.issueCount++,
});

const comment = ({ repository, person }) => ({
  route: `POST /api/issues/${repository.issueId}/comments`,
  body: { body: person.name },
  statuses: guarded(201, ['read'], repository),
  isRight: ({ author, body }) => author === person.name && body === person.name,
});

const askWhoIAm = ({ person }) => ({
  route: 'GET /auth/me',
  statuses: () => [200],
  isRight: ({ name }) => name === person.name,
});

const readProfile = ({ person, other }) => ({
  route: `GET /api/users/${other.name}`,
  statuses: () => [200],
  isRight: ({ email }) => email === (other === person ? person.email : '***'),
});

export const VISITS = [
  ...[readRepository, readRepository, listRepositories, listIssues, listMembers],
  ...[writeReadme, raiseIssue, comment, askWhoIAm, readProfile],
];
