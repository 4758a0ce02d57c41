import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { beforeAll, describe, expect, onTestFinished } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];

function findChromium() {
  const { TEST_CHROMIUM, PATH = '' } = process.env;
  if (TEST_CHROMIUM && !existsSync(TEST_CHROMIUM)) throw new Error(`TEST_CHROMIUM: there is no ${TEST_CHROMIUM}`);
  const candidates = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  return TEST_CHROMIUM || candidates.find((path) => existsSync(path));
}

const executablePath = findChromium();
const WANTED = 'put Chromium on PATH, or set TEST_CHROMIUM to its path';

if (!executablePath && process.env.REQUIRE_SERVERS) throw new Error(`No suite may be skipped: ${WANTED}`);

/**
 * Runs a suite in headless Chromium, and says that it is skipped where there is none.
 *
 * The suite gets `open(url, contextOptions?)`, which resolves to a Playwright page with cookies and storage of its own.
 * The test fails if that page, or another tab beside it, throws, breaks its content security policy or opens a dialog
 * that nothing awaits.
 */
export function describeInBrowser(title, suite) {
  // Vitest drops the console of a file whose tests are all skipped.
  if (!executablePath) process.stderr.write(`Skipping "${title}" for want of a browser: ${WANTED}.\n`);

  describe.skipIf(!executablePath)(title, () => {
    let browser;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
      return () => browser.close();
    });

    suite(async (url, options = {}) => {
      const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
      const faults = watchForFaults(context);
      onTestFinished(async () => {
        await context.close();
        expect(faults).toEqual([]);
      });
      const page = await context.newPage();
      await page.goto(url);
      return page;
    });
  });
}

function watchForFaults(context) {
  const faults = [];
  context.on('weberror', (thrown) => faults.push(thrown.error().message));
  context.on('console', (message) => {
    if (/Content.Security.Policy|Trusted(HTML|Script)/i.test(message.text())) faults.push(message.text());
  });
  context.on('dialog', (dialog) => {
    if (dialog.page()?.listenerCount('dialog')) return;
    faults.push(`a dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  return faults;
}
