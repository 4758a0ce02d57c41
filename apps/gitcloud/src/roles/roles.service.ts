import { Injectable } from '@nestjs/common';
import type { Kysely } from 'kysely';
import { InvalidInputError } from 'nest-portcullis';
import { Caller } from '../access/caller.js';
import { Database } from '../database/database.js';
import type { Tables } from '../database/tables.js';
import { reportTakenName } from '../http/field-errors.js';
import { paginate, type Page, type PageQuery } from '../http/paging.js';
import { ORGANIZATION_ROLES, type OrganizationRole } from './built-in-roles.js';
import { joinPermission, splitPermission, type Permission } from './permissions.js';
import type { NewRole, RoleChanges } from './roles.schemas.js';

export interface CustomRole {
  id: number;
  name: string;
  permissions: Permission[];
}

type ResolvedRole = { role: OrganizationRole; customRoleId: null } | { role: null; customRoleId: number };

@Injectable()
export class RolesService {
  constructor(
    private readonly db: Database,
    private readonly caller: Caller,
  ) {}

  /** The columns that assign the role of this name: a built-in one, or one of this organization's own. */
  async resolve(organizationId: number, name: string): Promise<ResolvedRole> {
    const role = ORGANIZATION_ROLES.find((builtIn) => builtIn === name);
    if (role) return { role, customRoleId: null };
    const custom = await this.db
      .selectFrom('customRoles')
      .select('id')
      .where((row) => row.and({ organizationId, name }))
      .executeTakeFirst();
    if (!custom) throw new InvalidInputError('role', "must be member, admin or one of this organization's own roles");
    return { role: null, customRoleId: custom.id };
  }

  async list(organizationId: number, page: PageQuery): Promise<Page<CustomRole>> {
    const roles = this.db
      .selectFrom('customRoles')
      .select(['id', 'name'])
      .where('organizationId', '=', organizationId)
      .where(await this.caller.mayRead('CustomRole', 'customRoles.id'));
    const { items, nextCursor } = await paginate(roles, 'id', page);
    return { items: await this.withTheirPermissions(items), nextCursor };
  }

  async find(organizationId: number, name: string): Promise<CustomRole> {
    const role = await this.db
      .selectFrom('customRoles')
      .select(['id', 'name'])
      .where((row) => row.and({ organizationId, name }))
      .executeTakeFirstOrThrow();
    return (await this.withTheirPermissions([role]))[0]!;
  }

  create(organizationId: number, { name, permissions }: NewRole): Promise<CustomRole> {
    return this.db.transaction().execute(async (tx) => {
      const { id } = await tx
        .insertInto('customRoles')
        .values({ organizationId, name })
        .returning('id')
        .executeTakeFirstOrThrow()
        .catch(reportTakenName);
      await setPermissions(tx, id, permissions);
      return { id, name, permissions };
    });
  }

  update(organizationId: number, oldName: string, { name = oldName, permissions }: RoleChanges): Promise<CustomRole> {
    return this.db.transaction().execute(async (tx) => {
      const { id } = await tx
        .updateTable('customRoles')
        .set({ name })
        .where((row) => row.and({ organizationId, name: oldName }))
        .returning('id')
        .executeTakeFirstOrThrow()
        .catch(reportTakenName);
      await setPermissions(tx, id, permissions);
      return { id, name, permissions };
    });
  }

  /** Whoever held it is left without a role. */
  async delete(organizationId: number, name: string): Promise<void> {
    await this.db
      .deleteFrom('customRoles')
      .where((row) => row.and({ organizationId, name }))
      .returning('id')
      .executeTakeFirstOrThrow();
  }

  private async withTheirPermissions(roles: Omit<CustomRole, 'permissions'>[]): Promise<CustomRole[]> {
    if (roles.length === 0) return [];
    const ids = roles.map(({ id }) => id);
    const rows = await this.db
      .selectFrom('customRolePermissions')
      .selectAll()
      .where('customRoleId', 'in', ids)
      .execute();
    return roles.map((role) => {
      const listed = rows.filter(({ customRoleId }) => customRoleId === role.id);
      return { ...role, permissions: listed.map(joinPermission).sort() };
    });
  }
}

async function setPermissions(tx: Kysely<Tables>, customRoleId: number, permissions: Permission[]): Promise<void> {
  await tx.deleteFrom('customRolePermissions').where('customRoleId', '=', customRoleId).execute();
  const rows = permissions.map((permission) => ({ customRoleId, ...splitPermission(permission) }));
  if (rows.length > 0) await tx.insertInto('customRolePermissions').values(rows).execute();
}
