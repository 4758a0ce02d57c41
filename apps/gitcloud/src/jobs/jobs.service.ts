import { Injectable } from '@nestjs/common';
import type { SelectQueryBuilder } from 'kysely';
import { Caller, withListedPermissions, type WithPermissions } from '../access/caller.js';
import { Database } from '../database/database.js';
import type { Tables } from '../database/tables.js';
import { conflict } from '../http/field-errors.js';
import { paginate, type Page, type PageQuery } from '../http/paging.js';
import { statusOf, type JobStatus } from './job-status.js';
import type { NewJob } from './jobs.schemas.js';

export interface Job {
  id: number;
  repositoryId: number;
  name: string;
  creator: string;
  createdAt: string;
  status: JobStatus;
}

type JobRow = Omit<Job, 'status'> & { canceled: boolean };

@Injectable()
export class JobsService {
  constructor(
    private readonly db: Database,
    private readonly caller: Caller,
  ) {}

  async list(repositoryId: number, page: PageQuery): Promise<Page<WithPermissions<Job>>> {
    const readable = await this.caller.mayRead('Job', 'jobs.id');
    const permissions = await this.caller.permissionsColumn('Job', 'jobs.id', ['read', 'cancel']);
    const jobs = this.jobs().select(permissions).where('repositoryId', '=', repositoryId).where(readable);
    const { items, nextCursor } = await paginate(jobs, 'jobs.id', page);
    return { items: items.map((row) => withListedPermissions('Job', withStatus(row))), nextCursor };
  }

  async find(id: number): Promise<WithPermissions<Job>> {
    const row = await this.jobs().where('jobs.id', '=', id).executeTakeFirstOrThrow();
    return this.caller.withPermissions('Job', withStatus(row));
  }

  async create(repositoryId: number, { name }: NewJob): Promise<WithPermissions<Job>> {
    const job = { repositoryId, creatorId: this.caller.id, name, createdAt: new Date().toISOString() };
    const { id } = await this.db.insertInto('jobs').values(job).returning('id').executeTakeFirstOrThrow();
    return this.find(id);
  }

  async cancel(id: number): Promise<WithPermissions<Job>> {
    const job = await this.find(id);
    if (job.status === 'complete') throw conflict('job_complete', 'id', 'is of a job that is already complete');
    await this.db.updateTable('jobs').set({ canceled: true }).where('id', '=', id).execute();
    return { ...job, status: 'canceled' };
  }

  private jobs(): SelectQueryBuilder<Tables, 'jobs' | 'users', JobRow> {
    return this.db
      .selectFrom('jobs')
      .innerJoin('users', 'users.id', 'creatorId')
      .select(['jobs.id', 'repositoryId', 'name', 'username as creator', 'createdAt', 'canceled']);
  }
}

function withStatus<Row extends JobRow>(row: Row): Omit<Row, 'canceled'> & Pick<Job, 'status'> {
  const { canceled, ...job } = row;
  return { ...job, status: statusOf(row) };
}
