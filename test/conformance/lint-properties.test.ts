import fc from 'fast-check';
import { PolicyEngine } from 'nest-portcullis/polar';
import { checkPolicy } from 'nest-portcullis/tools';
import { expect, it } from 'vitest';

const VALUES = [0, 1, 2, 'a', 'b', true];
const variable = fc.constantFrom('x', 'y');
const value = fc.constantFrom(...VALUES.map((each) => JSON.stringify(each)));
const term = fc.oneof(variable, value);
const test = fc.oneof(
  fc.tuple(variable, fc.constantFrom('=', '!=', '<', '<=', '>', '>='), term).map((parts) => parts.join(' ')),
  fc.tuple(variable, fc.constantFrom('String', 'Integer', 'Boolean')).map((parts) => parts.join(' matches ')),
  fc.tuple(variable, value, value).map(([name, ...items]) => `${name} in [${items.join(', ')}]`),
  fc.tuple(term, term).map((args) => `pair(${args.join(', ')})`),
);
const condition = fc.oneof(
  { arbitrary: test, weight: 3 },
  test.map((each) => `not ${each}`),
  fc.tuple(test, test).map((branches) => `(${branches.join(' or ')})`),
);
const body = fc.array(condition, { minLength: 2, maxLength: 4 }).map((all) => all.join(' and '));

it.each(['cloud', 'library'])('never calls a %s rule dead that some arguments make hold', async (dialect) => {
  let dead = 0;
  const property = fc.asyncProperty(body, async (text) => {
    const source = `allow(x, "go", y) if any(x, y) and ${text};\nany(_, _); pair(1, "a"); pair(v: Integer, v);`;
    const { errors, warnings } = await checkPolicy({ source, dialect });
    expect(errors).toEqual([]);
    if (!warnings.some(({ code }) => code === 'never_holds')) return;
    dead++;
    const engine = await PolicyEngine.load({ source, dialect });
    const answers = VALUES.flatMap((x) => VALUES.map((y) => engine.isAllowed(x, 'go', y).catch(() => false)));
    expect(await Promise.all(answers)).not.toContain(true);
  });
  await fc.assert(property, { seed: 11, numRuns: 150 });
  expect(dead).toBeGreaterThan(10);
});
