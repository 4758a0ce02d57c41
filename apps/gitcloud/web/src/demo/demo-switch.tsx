import type { ReactNode } from 'react';
import { session, useSession } from '../session/session';
import { ActionButton } from '../ui/actions';
import { useDemo } from './use-demo';

export function DemoSwitch(): ReactNode {
  const demo = useDemo();
  const state = useSession();
  if (!demo?.users.length) return null;

  const current = demo.users.find(({ username }) => state.status === 'signedIn' && state.username === username);
  return (
    <section className="demo" aria-label="Demo users">
      <div className="bar">
        <strong>Demo</strong>
        {demo.users.map((user) => (
          <ActionButton
            key={user.username}
            title={user.description}
            disabled={state.status === 'unknown'}
            aria-pressed={user === current}
            action={() => session.signIn(user.username, demo.password)}
          >
            {user.username}
          </ActionButton>
        ))}
        <span>{current?.description ?? 'Pick someone to see GitCloud as they do'}</span>
      </div>
    </section>
  );
}
