import { createRequire } from 'node:module';

/** True where `npm run test:install` runs these suites again, on the older Nest. */
export const ON_NEST_11 = createRequire(import.meta.url)('@nestjs/core/package.json').version.startsWith('11.');
