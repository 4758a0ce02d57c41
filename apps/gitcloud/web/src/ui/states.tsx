import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { hasStatus, isRefusal } from '../api/http';

export type Query<Data> = Pick<UseQueryResult<Data>, 'data' | 'error'> & { refetch: () => unknown };

interface LoadedProps<Data> {
  query: Query<Data>;
  children: (data: Data) => ReactNode;
}

/** Data that is already shown outlasts an outage, but not a refusal. */
export function Loaded<Data>({ query: { data, error, refetch }, children }: LoadedProps<Data>): ReactNode {
  if (hasStatus(error, 404) || hasStatus(error, 400)) return <NotFound />;
  if (error && (data === undefined || isRefusal(error))) return <Failure error={error} retry={refetch} />;
  return data === undefined ? <Loading /> : children(data);
}

export function Loading(): ReactNode {
  return (
    <p className="loading" role="status">
      Loading…
    </p>
  );
}

export function Notice({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="notice">
      <strong>{title}</strong>
      {children && <div>{children}</div>}
    </div>
  );
}

export function NotFound(): ReactNode {
  return (
    <Notice title="Not found">
      It does not exist, or you may not see it. <Link to="/">Go to the home page</Link>
    </Notice>
  );
}

export function Failure({ error, retry }: { error: Error; retry: () => unknown }): ReactNode {
  return (
    <div role="alert">
      <Notice title={error.message}>
        <button type="button" onClick={() => retry()}>
          Try again
        </button>
      </Notice>
    </div>
  );
}
