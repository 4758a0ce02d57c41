import { useState, type ReactNode } from 'react';
import { Failure, type Query } from './states';

interface Choice {
  value: string;
  label: string;
}

interface MenuProps {
  label: string;
  name: string;
  /** Undefined until the sources have answered. */
  choices: Choice[] | undefined;
  sources: Query<unknown>[];
  current?: string | null;
  /** Names the empty choice, and so allows it. */
  none?: string;
}

/**
 * A field whose choices come from the API. It is there before they are, so it can take the focus. If what was chosen is
 * not among them it falls back to blank and holds up its form, where a plain select would send its first choice.
 */
export function Menu({ label, name, choices, sources, current, none }: MenuProps): ReactNode {
  const [chosen, setChosen] = useState(current ?? '');
  const failed = sources.find(({ error }) => error);
  const prompt = choices?.length ? 'Choose one' : 'Nothing to choose from';
  return (
    <>
      <label>
        {label}
        <select
          name={name}
          value={chosen}
          required={!none || chosen !== ''}
          onChange={({ target }) => setChosen(target.value)}
        >
          <option value="">{choices || failed ? (none ?? prompt) : 'Loading…'}</option>
          {choices?.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      </label>
      {failed?.error && <Failure error={failed.error} retry={failed.refetch} />}
    </>
  );
}
