// npm run bench [-- suite [argument ...]]
import { cpus, totalmem } from 'node:os';

const SUITES = ['decisions', 'scale', 'lists', 'http', 'stores', 'rules', 'tokens', 'log'];

const [chosen, ...args] = process.argv.slice(2);
if (chosen && !SUITES.includes(chosen)) {
  console.error(`There is no suite "${chosen}". Choose from: ${SUITES.join(', ')}`);
  process.exit(2);
}

console.log(
  `Node.js ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
);
for (const suite of chosen ? [chosen] : SUITES) {
  console.log(`\n${suite}`);
  await (await import(`./${suite}.js`)).report(...args);
}
