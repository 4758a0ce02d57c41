import { QueryClient, useQuery } from '@tanstack/react-query';
import { hasStatus, send } from '../api/http';

interface Demo {
  users: { username: string; description: string }[];
  password: string;
}

/** The answer is the same for everyone, so it outlasts each user's cache. */
const publicCache = new QueryClient();

/** Nothing unless the server is in demo mode, outside which it has no such route. */
export function useDemo(): Demo | null | undefined {
  return useQuery({ queryKey: ['demo'], queryFn: findDemo, staleTime: 'static', networkMode: 'always' }, publicCache)
    .data;
}

async function findDemo(): Promise<Demo | null> {
  try {
    return await send<Demo>({ method: 'GET', path: '/api/demo' });
  } catch (error) {
    if (hasStatus(error, 404)) return null;
    throw error;
  }
}
