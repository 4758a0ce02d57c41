import type { DecisionRow, Row, RowPage } from '../../views.js';
import { button, h, hasModifier, type Child } from '../dom.js';
import { counted, numeral, polar, verdict } from '../parts.js';
import { currentRoute, linkTo } from '../route.js';

export const ANSWERS = [
  { field: 'legacy', label: 'Legacy', meaning: 'What was expected', none: 'Not stated' },
  { field: 'logged', label: 'Logged', meaning: 'The policy at the time', none: '' },
  { field: 'now', label: 'Now', meaning: 'The policy as saved', none: 'Not replayed' },
] as const;

export function rowTable(page: RowPage): Child {
  const headings = [
    h('th', { class: 'line' }, 'Line'),
    h('th', {}, 'Question'),
    ANSWERS.map(({ label, meaning }) => h('th', { class: 'answer', title: meaning }, label)),
  ];
  const body = h('tbody', {}, page.rows.map(tableRow));
  body.addEventListener('keydown', moveSelection);
  markSelected(body);
  return [h('table', {}, h('thead', {}, h('tr', {}, headings)), body), pager(page)];
}

/** Only one row is a tab stop; the arrow keys reach the others. */
export function markSelected(list: HTMLElement): void {
  const rows = [...list.querySelectorAll<HTMLElement>('[data-line]')];
  const line = String(currentRoute().line);
  const selected = rows.find((row) => row.dataset.line === line);
  for (const row of rows) {
    row.ariaCurrent = row === selected ? 'true' : null;
    row.querySelector('a')!.tabIndex = row === (selected ?? rows[0]) ? 0 : -1;
  }
}

export function question({ actor, action, resource }: DecisionRow): Child {
  if (resource === undefined) return [h('code', {}, actor), ' ', h('code', { class: 'rule' }, action)];
  return [polar(actor), ' ', h('code', { class: 'action' }, action), ' ', polar(resource)];
}

export function tags({ marks, legacy, resource }: DecisionRow): Child {
  const isFixed = legacy !== undefined && marks.includes('changed') && !marks.includes('mismatch');
  const names = isFixed ? ['fixed'] : [...marks, ...(resource === undefined ? ['rule'] : [])];
  return names.map((name) => h('span', { class: `tag ${name}` }, name));
}

function tableRow(row: Row): HTMLElement {
  const { line } = row;
  // The rows may arrive after another view has been chosen.
  const href = linkTo({ view: 'decisions', line });
  const link = h('a', { href, 'data-key': line }, 'problem' in row ? row.problem : question(row));
  const cells =
    'problem' in row
      ? h('td', { colspan: 4 }, link, h('small', {}, h('span', { class: 'tag unreadable' }, 'unreadable')))
      : [
          h(
            'td',
            {},
            link,
            h('small', {}, h('time', {}, row.time.replace('T', ' ').replace(/(\.\d+)?Z$/, ' UTC')), tags(row)),
          ),
          ANSWERS.map(({ field, none }) => h('td', { class: 'answer' }, verdict(row[field], none))),
        ];
  const isMismatch = 'marks' in row && row.marks.includes('mismatch');
  return h(
    'tr',
    { 'data-line': line, class: isMismatch && 'mismatch' },
    h('td', { class: 'line' }, String(line)),
    cells,
  );
}

function moveSelection(event: KeyboardEvent): void {
  const row = (event.target as Element).closest('tr')!;
  const targets: Record<string, Element | null> = {
    ArrowDown: row.nextElementSibling,
    ArrowUp: row.previousElementSibling,
    Home: row.parentElement!.firstElementChild,
    End: row.parentElement!.lastElementChild,
  };
  const link = targets[event.key]?.querySelector('a');
  if (!link || hasModifier(event)) return;
  event.preventDefault();
  link.focus();
  if (document.querySelector('.detail')!.checkVisibility()) location.replace(link.href);
}

function pager({ page, pages, total }: RowPage): HTMLElement {
  const turnTo = (wanted: number): void => location.assign(linkTo({ page: Math.min(Math.max(wanted, 1), pages) }));
  const input = h('input', { type: 'number', min: 1, max: pages, value: page, 'data-key': 'page' });
  input.addEventListener('change', () => turnTo(Math.trunc(input.valueAsNumber) || page));
  return h(
    'nav',
    { class: 'pager', 'aria-label': 'Pages' },
    h('span', { class: 'total' }, counted(total, 'line')),
    button('Previous', () => turnTo(page - 1), { 'aria-disabled': page === 1 && 'true' }),
    h('label', {}, 'Page ', input, ` of ${numeral(pages)}`),
    button('Next', () => turnTo(page + 1), { 'aria-disabled': page === pages && 'true' }),
  );
}
