import type { ReactNode } from 'react';
import { may, Permit } from '../access/permit';
import { api } from '../api/api';
import { segment } from '../api/http';
import type { CustomRole, Organization } from '../api/types';
import { ActionButton, FormButton } from '../ui/actions';
import { Input } from '../ui/fields';
import type { Fields } from '../ui/form';
import { Badge } from '../ui/text';
import { useDraft, type Draft } from './use-draft';

interface GridProps {
  organization: Organization;
  roles: CustomRole[];
  /** Such as `repository.read`. */
  permissions: string[];
}

const SUBJECTS = { organization: 'On the organization', repository: 'On all of its repositories' };

/** A row for each permission and a column for each role. Ticks are a draft until their column is saved. */
export function PermissionGrid({ organization, roles, permissions }: GridProps): ReactNode {
  const draft = useDraft();
  return (
    <div className="grid" role="group" aria-label="Permission grid" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th scope="col">Permission</th>
            {roles.map((role) => (
              <th key={role.id} scope="col">
                {role.name}
              </th>
            ))}
          </tr>
          <tr>
            <td />
            {roles.map((role) => (
              <td key={role.id}>
                <RoleControls organization={organization} role={role} draft={draft} />
                <div className="draft-state">{draft.isUnsaved(role) && <Badge tone="busy">unsaved</Badge>}</div>
              </td>
            ))}
          </tr>
        </thead>
        {Object.entries(SUBJECTS).map(([subject, heading]) => (
          <tbody key={subject}>
            <tr>
              <th scope="rowgroup" colSpan={roles.length + 1}>
                <span>{heading}</span>
              </th>
            </tr>
            {permissions
              .filter((permission) => permission.startsWith(`${subject}.`))
              .map((permission) => (
                <tr key={permission}>
                  <th scope="row">
                    <code>{permission.slice(subject.length + 1)}</code>
                  </th>
                  {roles.map((role) => (
                    <td key={role.id}>
                      <input
                        type="checkbox"
                        aria-label={`${role.name}: ${permission}`}
                        checked={draft.permissionsOf(role).includes(permission)}
                        disabled={!may('manage_roles', organization)}
                        onChange={({ target }) => draft.set(role, permission, target.checked)}
                      />
                    </td>
                  ))}
                </tr>
              ))}
          </tbody>
        ))}
      </table>
    </div>
  );
}

interface RoleControlsProps {
  organization: Organization;
  role: CustomRole;
  draft: Draft;
}

function RoleControls({ organization, role, draft }: RoleControlsProps): ReactNode {
  const path = `/api/orgs/${organization.id}/roles/${segment(role.name)}`;

  // The API wants the permissions with the name, and those on the page may be out of date.
  async function rename({ name }: Fields): Promise<void> {
    const { permissions } = await api.get<CustomRole>(path);
    await api.put(path, { name, permissions });
  }

  return (
    <Permit to="manage_roles" on={organization}>
      <ActionButton
        aria-label={`Save ${role.name}`}
        action={() => api.put<CustomRole>(path, { permissions: draft.permissionsOf(role) })}
        onDone={draft.settle}
      >
        Save
      </ActionButton>
      <FormButton label="Rename" title={`Rename ${role.name}`} action={rename}>
        <Input label="Name" name="name" defaultValue={role.name} />
      </FormButton>
      <FormButton danger label="Delete" title={`Delete ${role.name}?`} action={() => api.delete(path)}>
        <p>Whoever holds it is left with no role.</p>
      </FormButton>
    </Permit>
  );
}
