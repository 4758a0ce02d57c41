import type { ReactNode } from 'react';
import { Route, Routes } from 'react-router';
import { SessionsPage } from './account/sessions-page';
import { SignInPage, SignUpPage } from './account/sign-in-pages';
import { QueryCache } from './api/query-cache';
import { GroupPage } from './groups/group-page';
import { GroupsPage } from './groups/groups-page';
import { IssuePage } from './issues/issue-page';
import { IssuesPage } from './issues/issues-page';
import { JobsPage } from './jobs/jobs-page';
import { HomePage } from './organizations/home-page';
import { MembersPage } from './organizations/members-page';
import { OrganizationGuard, OrganizationLayout } from './organizations/organization-layout';
import { OrganizationSettingsPage } from './organizations/organization-settings-page';
import { AccessPage } from './repositories/access-page';
import { ReadmePage } from './repositories/readme-page';
import { RepositoriesPage } from './repositories/repositories-page';
import { RepositoryGuard, RepositoryLayout } from './repositories/repository-layout';
import { RepositorySettingsPage } from './repositories/repository-settings-page';
import { RolesPage } from './roles/roles-page';
import { SignedInOnly, SignedOutOnly } from './session/route-guards';
import { useSession } from './session/session';
import { Shell } from './shell/shell';
import { NotFound } from './ui/states';

export function App(): ReactNode {
  const state = useSession();

  // A new key discards the cache and every component's state, so nothing of one person is left for the next.
  return (
    <QueryCache key={state.status === 'signedIn' ? state.username : ''}>
      <Routes>
        <Route element={<Shell />}>
          <Route element={<SignedOutOnly />}>
            <Route path="sign-in" element={<SignInPage />} />
            <Route path="sign-up" element={<SignUpPage />} />
          </Route>

          <Route element={<SignedInOnly />}>
            <Route index element={<HomePage />} />
            <Route path="sessions" element={<SessionsPage />} />

            <Route path="orgs/:organizationId" element={<OrganizationLayout />}>
              <Route index element={<RepositoriesPage />} />
              <Route path="settings" element={<OrganizationSettingsPage />} />
              <Route element={<OrganizationGuard needs="view_members" />}>
                <Route path="members" element={<MembersPage />} />
                <Route path="groups" element={<GroupsPage />} />
                <Route path="groups/:groupId" element={<GroupPage />} />
                <Route path="roles" element={<RolesPage />} />
              </Route>
            </Route>

            <Route path="repos/:repositoryId" element={<RepositoryLayout />}>
              <Route index element={<ReadmePage />} />
              <Route path="issues" element={<IssuesPage />} />
              <Route path="issues/:issueId" element={<IssuePage />} />
              <Route path="jobs" element={<JobsPage />} />
              <Route path="settings" element={<RepositorySettingsPage />} />
              <Route element={<RepositoryGuard needs="view_members" />}>
                <Route path="access" element={<AccessPage />} />
              </Route>
            </Route>
          </Route>

          <Route path="*" element={<NotFound />} />
        </Route>
      </Routes>
    </QueryCache>
  );
}
