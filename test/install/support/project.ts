import { randomBytes } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inject } from 'vitest';
import { Shell } from './shell.js';

/** A user's folder, outside the checkout. Its scripts find the package at `$TARBALL` and `$GIT_URL`. */
export class Project extends Shell {
  constructor(name: string) {
    super(join(inject('workspace'), name), {
      TARBALL: inject('tarball'),
      GIT_URL: `git+${pathToFileURL(inject('repository'))}`,
      TMPDIR: inject('workspace'),
      JWT_SECRET: randomBytes(32).toString('hex'),
    });
    mkdirSync(this.folder, { recursive: true });
  }

  /** Writes text as it is, and anything else as JSON. */
  write(path: string, content: unknown) {
    const file = join(this.folder, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, typeof content === 'string' ? content : JSON.stringify(content));
  }

  /** Puts the files of these folders of `apps` together in `src`. */
  addSources(...apps: string[]) {
    for (const app of apps) {
      cpSync(join(import.meta.dirname, '../apps', app), join(this.folder, 'src'), { recursive: true });
    }
  }

  /** The text of each file below a folder, by its path from there. */
  filesIn(path: string): Record<string, string> {
    const top = join(this.folder, path);
    const files = readdirSync(top, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
    return Object.fromEntries(files.map((file) => [relative(top, file), readFileSync(file, 'utf8')]));
  }

  async unpackTarball(): Promise<Record<string, string>> {
    await this.run('tar -xzf "$TARBALL"');
    return this.filesIn('package');
  }
}
