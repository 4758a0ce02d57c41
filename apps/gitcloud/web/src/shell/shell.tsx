import { useLayoutEffect, type ReactNode } from 'react';
import { Link, NavLink, NavigationType, Outlet, useLocation, useNavigationType } from 'react-router';
import { DemoSwitch } from '../demo/demo-switch';
import logo from '../logo.svg';
import { session, useSession } from '../session/session';
import { ActionButton } from '../ui/actions';
import { Failure, Loading } from '../ui/states';
import { PageBoundary } from './page-boundary';

export function Shell(): ReactNode {
  const state = useSession();
  useScrollToTop();

  return (
    <>
      <a className="skip" href="#main">
        Skip to the content
      </a>
      <header className="masthead">
        <div className="bar">
          <Link className="brand" to="/">
            <img src={logo} alt="" width={28} height={28} /> GitCloud
          </Link>
          {state.status === 'signedIn' && (
            <nav aria-label="Account">
              <strong>{state.username}</strong>
              <NavLink to="/sessions">Sessions</NavLink>
              <ActionButton action={() => session.signOut()}>Sign out</ActionButton>
            </nav>
          )}
        </div>
      </header>
      <DemoSwitch />
      <main id="main" tabIndex={-1}>
        <Content />
      </main>
    </>
  );
}

/** No page is shown until we know who is looking. */
function Content(): ReactNode {
  const state = useSession();
  const { key } = useLocation();
  if (state.status === 'unknown') return <Loading />;
  if (state.status === 'unreachable') return <Failure error={state.error} retry={() => session.restore()} />;
  return (
    <PageBoundary page={key}>
      <Outlet />
    </PageBoundary>
  );
}

/** A new page starts at its top. Going back is left to the browser, which remembers the place. */
function useScrollToTop(): void {
  const { key } = useLocation();
  const isNewPage = useNavigationType() !== NavigationType.Pop;
  useLayoutEffect(() => {
    if (isNewPage) scrollTo(0, 0);
  }, [key, isNewPage]);
}
