import type { ReactNode } from 'react';
import { useAll } from '../api/queries';
import type { Group, Summary } from '../api/types';
import { Menu } from '../ui/menu';

export function GroupSelect({ organizationId, except }: { organizationId: number; except?: number }): ReactNode {
  const groups = useAll<Summary<Group>>(`/api/orgs/${organizationId}/groups`);
  const choices = groups.data
    ?.filter(({ id }) => id !== except)
    .map(({ id, name }) => ({ value: String(id), label: name }));
  return <Menu label="Group" name="groupId" choices={choices} sources={[groups]} />;
}
