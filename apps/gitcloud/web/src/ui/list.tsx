import { useId, type ReactNode } from 'react';
import { usePages } from '../api/queries';
import { Loaded, Notice } from './states';

interface Source<Item> {
  path: string;
  /** What to say if there is nothing. */
  empty: string;
  isChanging?: (item: Item) => boolean;
}

/** One of the API's lists, with its loading, empty and error states, and a button for the next page. */
export function Paged<Item>({
  path,
  empty,
  isChanging,
  children,
}: Source<Item> & { children: (items: Item[]) => ReactNode }): ReactNode {
  const pages = usePages(path, isChanging);
  return (
    <Loaded query={pages}>
      {(items) => (
        <>
          {items.length > 0 ? children(items) : <Notice title={empty} />}
          {pages.isFetchNextPageError && (
            <p className="error" role="alert">
              {pages.error.message}
            </p>
          )}
          {pages.hasNextPage && (
            <button
              type="button"
              className="more"
              aria-busy={pages.isFetchingNextPage}
              onClick={() => void pages.fetchNextPage()}
            >
              Show more
            </button>
          )}
        </>
      )}
    </Loaded>
  );
}

export function List<Item extends { id: number | string }>({
  children,
  ...source
}: Source<Item> & { children: (item: Item) => ReactNode }): ReactNode {
  return (
    <Paged {...source}>
      {(items) => (
        <ul className="list">
          {items.map((item) => (
            <li key={item.id} tabIndex={-1}>
              {children(item)}
            </li>
          ))}
        </ul>
      )}
    </Paged>
  );
}

export function Row({
  title,
  detail,
  children,
}: {
  title: ReactNode;
  detail?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="row">
      <div className="about">
        <div className="name">{title}</div>
        {detail && <div className="muted text">{detail}</div>}
      </div>
      <div className="controls">{children}</div>
    </div>
  );
}

export function Section({
  title,
  controls,
  children,
}: {
  title: string;
  controls?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <section aria-labelledby={id} tabIndex={-1}>
      <header className="row">
        <h2 id={id}>{title}</h2>
        <div className="controls">{controls}</div>
      </header>
      {children}
    </section>
  );
}
