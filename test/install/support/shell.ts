import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter } from 'node:path';
import { onTestFinished } from 'vitest';

/** What the test runner and `npm run` add, and a user's shell lacks. The user's own npm settings stay. */
const NOT_A_USERS =
  /^(npm_(?!config_)|npm_config_local_prefix$|NODE_(ENV|PATH)$|VITEST|GIT_(DIR|INDEX_FILE|WORK_TREE)$)/;

/** Ends all that a script started once its input closes, which also happens if a test times out or is interrupted. */
const END_WITH_INPUT = '{ read -r || kill 0; } <&0 &>/dev/null & exec </dev/null';

/** Runs Bash in one folder, with none of the checkout's tools in reach. */
export class Shell {
  readonly #env: NodeJS.ProcessEnv;

  constructor(
    readonly folder: string,
    env: NodeJS.ProcessEnv,
  ) {
    this.#env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_A_USERS.test(name))),
      PATH: process.env
        .PATH!.split(delimiter)
        .filter((entry) => !entry.includes('node_modules'))
        .join(delimiter),
      NO_COLOR: '1',
      // Otherwise npx would fetch a command that is missing, and run a stranger's package of that name.
      npm_config_yes: 'false',
      npm_config_audit: 'false',
      // A dependency of Swagger would report each install to its makers.
      SCARF_ANALYTICS: 'false',
      no_proxy: [process.env.no_proxy ?? process.env.NO_PROXY, '127.0.0.1'].filter(Boolean).join(),
      ...env,
    };
  }

  /** Resolves to the standard output. A failure rejects with `exitCode` and all that was printed. */
  async run(script: string): Promise<string> {
    const { printed, ended } = this.#start(script);
    const exitCode = await ended;
    if (exitCode === 0) return printed.out;
    throw Object.assign(new Error(`${script}\nexited with ${exitCode}:\n${printed.out}${printed.err}`), { exitCode });
  }

  /** Starts a server for the length of the current test, and resolves to the address that it prints. */
  serve(script: string): Promise<string> {
    const { stdout, printed, ended, stop } = this.#start(script);
    onTestFinished(async () => {
      stop();
      await ended;
    });
    return new Promise((resolve, reject) => {
      stdout.on('data', () => {
        const [address] = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec(printed.out) ?? [];
        if (address) resolve(address);
      });
      ended.then(() => reject(new Error(`It ended before it listened:\n${printed.out}${printed.err}`)), reject);
    });
  }

  #start(script: string) {
    const child = spawn('bash', ['-e', '-o', 'pipefail', '-c', `${END_WITH_INPUT}\n${script}`], {
      cwd: this.folder,
      env: this.#env,
      // A process group of its own, so that `kill 0` reaches nothing else.
      detached: true,
    });
    const printed = { out: '', err: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (printed.out += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (printed.err += text));
    const ended = once(child, 'close').then(([exitCode]) => exitCode as number | null);
    return { stdout: child.stdout, printed, ended, stop: () => child.stdin.destroy() };
  }
}
