import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useAll, useGet } from '../api/queries';
import type { CustomRole, RoleCatalog } from '../api/types';
import { Menu } from '../ui/menu';
import type { Query } from '../ui/states';
import { Badge } from '../ui/text';

interface RoleField {
  current?: string | null;
  /** Offers "No role", as an empty string. */
  optional?: boolean;
}

export function useRoleCatalog(): UseQueryResult<RoleCatalog> {
  return useGet('/api/role-catalog');
}

export function RoleBadge({ role }: { role: string | null }): ReactNode {
  return <Badge>{role ?? 'no role'}</Badge>;
}

export function RepositoryRoleSelect(field: RoleField): ReactNode {
  const catalog = useRoleCatalog();
  return <RoleSelect roles={catalog.data?.repositoryRoles} sources={[catalog]} {...field} />;
}

export function OrganizationRoleSelect({
  organizationId,
  ...field
}: RoleField & { organizationId: number }): ReactNode {
  const catalog = useRoleCatalog();
  const custom = useAll<CustomRole>(`/api/orgs/${organizationId}/roles`);
  const roles = catalog.data &&
    custom.data && [...catalog.data.organizationRoles, ...custom.data.map(({ name }) => name)];
  return <RoleSelect roles={roles} sources={[catalog, custom]} {...field} />;
}

function RoleSelect({
  roles,
  optional,
  ...menu
}: RoleField & { roles?: string[]; sources: Query<unknown>[] }): ReactNode {
  const choices = roles?.map((role) => ({ value: role, label: role }));
  return <Menu label="Role" name="role" choices={choices} none={optional ? 'No role' : undefined} {...menu} />;
}
