// Every entry point of package.json, so that one report covers them all and shows a shared type once.
import * as nest from '../dist/packages/nest/src/index.js';
import * as polar from '../dist/packages/polar/src/public.js';
import * as sql from '../dist/packages/sql/src/index.js';
import * as redis from '../dist/packages/redis/src/index.js';
import * as oso from '../dist/packages/polar/src/oso/public.js';
import * as express from '../dist/packages/express/src/index.js';
import * as testing from '../dist/packages/testing/src/index.js';
import * as tools from '../dist/packages/cli/src/index.js';

export { nest, polar, sql, redis, oso, express, testing, tools };
