import { appendFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.js';
import { filesWith, LINES, logOf, MENDED, POLICY, repo, startBuiltUi, user } from './ui-support.js';

const soon = (read) => expect.poll(read, { timeout: 20_000 });
const textOf = (locator) => soon(() => locator.innerText());
const answersOn = (page, line) => soon(() => page.locator(`[data-line="${line}"] .verdict`).allInnerTexts());
const focused = (page) => page.locator(':focus');

describeInBrowser('the page of portcullis ui', (open) => {
  async function visit(hash = '', contents = {}, options = {}) {
    const files = filesWith(contents);
    const server = await startBuiltUi(files);
    return { files, server, page: await open(server.url + hash, options) };
  }

  it('shows expected beside actual, filters mismatches, and follows the policy as it is saved', async () => {
    const { page, files } = await visit();
    await answersOn(page, 1).toEqual(['Allow', 'Allow', 'Allow']);
    await answersOn(page, 3).toEqual(['–', 'Deny', 'Deny']);
    await page.getByRole('link', { name: 'Mismatches 1' }).click();
    await soon(() => page.locator('tbody tr').count()).toBe(1);
    await answersOn(page, 2).toEqual(['Allow', 'Deny', 'Deny']);
    await page.locator('[data-line="2"]').click();
    await page
      .getByRole('treeitem', { name: /^Fails: allow/ })
      .first()
      .waitFor();

    writeFileSync(files.policy, MENDED);
    await page.getByText('No mismatches').waitFor();
    await page
      .getByRole('treeitem', { name: /^Holds: allow/ })
      .first()
      .waitFor();

    writeFileSync(files.policy, POLICY.replace('if "reader"', 'if "raeder"'));
    await textOf(page.getByRole('alert')).toMatch(/does not load[^]*app\.polar:9:\d+[^]*raeder/);
    await page.getByRole('link', { name: 'Changed 1' }).click();
    await answersOn(page, 2).toEqual(['Allow', 'Deny', 'Allow']);

    writeFileSync(files.policy, POLICY);
    await page.getByText('Nothing has changed').waitFor();
    await textOf(page.getByRole('alert')).toBe('');
  });

  it('stays on a filter that lists the same lines as the last one', async () => {
    const { page } = await visit('', { log: LINES[1] });
    await page.locator('[data-line="1"]').waitFor();
    await page.getByRole('link', { name: 'Mismatches 1' }).click();
    await soon(() => page.locator('tbody a').getAttribute('href')).toContain('filter=mismatch');
  });

  it('opens what decides, and leaves the alternatives folded', async () => {
    const { page } = await visit('#line=1');
    const tree = page.getByRole('tree');
    await textOf(tree.locator('.fact.node:visible').last()).toContain('has_role(User{"ana"}, "member", Org{"acme"})');
    await page.getByRole('button', { name: 'Collapse all' }).click();
    expect(await tree.locator('.fact.node:visible').count()).toBe(0);
    await page.getByRole('button', { name: 'Expand all' }).click();
    expect(await tree.locator('.node:visible').count()).toBe(await tree.locator('.node').count());
    await page.getByRole('button', { name: 'What decides' }).click();
    expect(await tree.getByRole('treeitem', { name: /^Fails/, expanded: true }).count()).toBe(0);
  });

  it('shows the snapshot, and says what it lacks', async () => {
    const { page } = await visit('#line=2', {
      policy: POLICY.replace('"read" if', '"read" if is_public(resource);\n"read" if'),
    });
    await textOf(page.getByRole('region', { name: 'Facts' })).toMatch(
      /lacks\s+is_public\(Repo\{"anvil"\}\)[^]*has_role\(User\{"ben"\}, "writer"/,
    );
    await answersOn(page, 2).toEqual(['Allow', 'Deny', '–']);
  });

  it('copies a decision as a test, which fails until the policy is mended', async () => {
    const { page, files } = await visit('#line=2', {}, { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.getByRole('button', { name: 'Copy as test' }).click();
    await page.getByText('Copied').waitFor();
    const test = await page.evaluate(() => navigator.clipboard.readText());
    await page.getByRole('link', { name: 'Tests' }).click();
    await page.getByText('The policy has no tests').waitFor();

    appendFileSync(files.policy, test);
    await page.getByRole('heading', { name: '1 of 1 test failed' }).waitFor();
    await textOf(page.getByRole('tree')).toContain('allow(User{"ben"}, "read", Repo{"anvil"})');
    writeFileSync(files.policy, MENDED + test);
    await page.getByRole('heading', { name: '1 test passed' }).waitFor();
  });

  it('draws an arrow from each relation to its type, cycles included', async () => {
    const policy = `${POLICY} resource A { relations = { up: A, b: B, org: Org }; } resource B { relations = { a: A, repo: Repo }; }`;
    const { page } = await visit('#view=diagram', { policy });
    await textOf(page.getByRole('region', { name: 'Repo' })).toMatch(
      /org\s+Org\s+Roles\s+reader\s+writer\s+Permissions\s+read\s+push/,
    );
    const targets = () =>
      page.evaluate(() =>
        [...document.querySelectorAll('.diagram .line')].map((line) => {
          const { x, y } = line.getPointAtLength(line.getTotalLength()).matrixTransform(line.getScreenCTM());
          const cards = [x - 15, x + 15].map((near) => document.elementFromPoint(near, y)?.closest('.card'));
          return cards.find(Boolean)?.ariaLabel;
        }),
      );
    await soon(targets).toEqual(['Org', 'A', 'B', 'Org', 'A', 'Repo']);
  });

  it('keeps text as text, wherever it comes from', async () => {
    const markup = '<img src=x onerror=alert(1)></script><b>';
    const policy = `${POLICY.replace('["member"]', `["member", "${markup}"]`)} test "${markup}" { assert allow(User{"${markup}"}, "read", Repo{"x"}); }`;
    const actor = user(`${markup}\u202E`);
    const lines = await logOf(
      [
        [actor, markup, repo],
        [actor, 'read', repo],
      ],
      { facts: [['has_role', actor, 'reader', repo]] },
    );
    const log = lines.join('').replaceAll('"kind"', `"rule":"${markup}","kind"`);
    const { page, server, files } = await visit('', { policy, log });

    const places = {
      '#line=1': ['tbody', '.detail h2', '.record'],
      '#line=2': ['.tree', '.facts', '.block'],
      '#view=tests': ['.entry', '.failure'],
      '#view=diagram': ['.diagram'],
    };
    for (const [hash, selectors] of Object.entries(places)) {
      await page.goto(server.url + hash);
      for (const selector of selectors) await textOf(page.locator(selector).first()).toContain(markup);
      expect(await page.locator('main :is(img, b, script)').count()).toBe(0);
      expect(await page.locator('main').textContent()).not.toContain('\u202E');
    }
    writeFileSync(files.policy, markup);
    await textOf(page.getByRole('alert')).toContain(markup);
  });

  it('can be worked by keyboard alone', async () => {
    const { page, files } = await visit();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.getByRole('link', { name: 'Unreadable' }).focus();
    await page.locator('tbody').waitFor();
    await press('Tab', 'ArrowDown');
    await textOf(page.locator('.detail h2')).toContain('ben');

    appendFileSync(files.log, LINES[0]);
    await page.locator('[data-line="4"]').waitFor();
    await textOf(focused(page)).toContain('ben');

    await page.getByRole('button', { name: 'Collapse all' }).focus();
    await press('Tab', 'ArrowLeft');
    expect(await page.locator('.node:visible').count()).toBe(1);
    await press('ArrowRight', 'ArrowRight');
    expect(await focused(page).evaluate((item) => item.parentElement.role)).toBe('group');
    await press('Home', 'Enter');
    expect(await focused(page).getAttribute('aria-expanded')).toBe('false');
  });

  it('turns pages, and reports a torn line among the rest', async () => {
    const { page } = await visit('', { log: LINES[0].repeat(120) + LINES[1].slice(0, 30) });
    await page.getByRole('button', { name: 'Next' }).click();
    await textOf(page.locator('td.line').first()).toBe('51');
    await page.getByRole('spinbutton').fill('99');
    await page.keyboard.press('Enter');
    await textOf(page.locator('tbody tr').last()).toMatch(/^121[^]*unreadable/);
    await page.goBack();
    await textOf(page.locator('td.line').first()).toBe('51');
  });

  it('shows one side at a time in a narrow window, in the dark', async () => {
    const { page } = await visit('', {}, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    await page.locator('[data-line="2"]').click();
    await page.getByRole('tree').waitFor();
    expect(await page.getByRole('table').isVisible()).toBe(false);
    const look = () => [document.documentElement.scrollWidth, getComputedStyle(document.body).backgroundColor];
    expect(await page.evaluate(look)).toEqual([360, 'rgb(15, 18, 24)']);
    await page.getByRole('button', { name: 'Back to the log' }).click();
    await textOf(focused(page)).toContain('ben');
  });

  it('says when it is empty, loading, failing or cut off, and recovers', async () => {
    const { page, files, server } = await visit('', { log: '' });
    await page.getByText('The log is empty').waitFor();

    const held = new Promise((resolve) => page.route('**/api/rows*', resolve, { times: 1 }));
    appendFileSync(files.log, LINES[0]);
    await page.getByText('Loading…').waitFor();
    await (await held).fulfill({ status: 500, body: 'The disk is gone.' });
    await page.getByText('The disk is gone.').waitFor();
    await page.getByRole('button', { name: 'Try again' }).click();
    await answersOn(page, 1).toEqual(['Allow', 'Allow', 'Allow']);

    await server.stop();
    await textOf(page.getByRole('alert')).toContain('The server does not answer');
    await startBuiltUi(filesWith({ log: LINES[1] }), { flags: ['--port', new URL(server.url).port] });
    await answersOn(page, 1).toEqual(['Allow', 'Deny', 'Deny']);
    await textOf(page.getByRole('alert')).toBe('');
  });
});
