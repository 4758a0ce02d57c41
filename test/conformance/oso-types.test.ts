import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { folderWith } from '../cli/support.js';

const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const PROGRAM = `
import { AuthorizationError, defaultEqualityFn, ForbiddenError, NotFoundError, Oso, Relation, Variable } from 'PACKAGE';
import type { Adapter, Class, Datum, Dict, Filter, FilterCondition, Immediate, Projection } from 'PACKAGE';

class Repo { constructor(readonly id: number) {} }
class Missing extends Error { constructor(readonly status: number) { super(); } }
const make = <T,>(type: Class<T>): T => Reflect.construct(type, [1]);
const side = (datum: Datum) => ('typeName' in datum ? (datum as Projection).fieldName : (datum as Immediate).value);

const adapter: Adapter<string, Repo> = {
  buildQuery({ model, relations, conditions, types }: Filter) {
    const joins = relations.map((each) => (types.get(each.fromTypeName)!.fields.get(each.fromFieldName) as Relation).myField);
    const tests = conditions.flat().map(({ lhs, cmp, rhs }: FilterCondition) => [side(lhs), cmp, side(rhs)]);
    return [new (types.get(model)!.cls)(), joins, tests].join();
  },
  executeQuery: async () => [make(Repo)],
};

export async function main(): Promise<unknown[]> {
  const oso = new Oso<string, string, Repo, string, unknown, string>({
    equalityFn: (a, b) => defaultEqualityFn(a, b),
    notFoundError: Missing,
    forbiddenError: ForbiddenError,
    readAction: 'view',
  });
  oso.registerClass(Repo, {
    name: 'Repository',
    isaCheck: (instance: { kind: string }) => instance.kind === 'repo',
    fields: { id: Number, parent: new Relation('one', 'Repository', 'id', 'id') },
  });
  oso.registerConstant(console, 'console');
  oso.setDataFilteringAdapter(adapter);
  oso.setDataFilteringAdapter({ buildQuery: (filter) => filter.model, executeQuery: async (query) => [new Repo(query.length)] });
  await oso.loadFiles(['a.polar']);
  await oso.loadStr('', 'b.polar');
  await oso.authorize('ana', 'read', new Repo(1), { checkRead: false });
  const { value } = await oso.queryRule({ acceptExpression: true, bindings: new Map() }, 'f', new Variable('x')).next();
  const query: string = await oso.authorizedQuery('ana', 'read', Repo);
  const repos: Repo[] = await oso.authorizedResources('ana', 'read', 'Repository');
  const actions: Set<string> = await oso.authorizedActions('ana', repos[0], { allowWildcard: true });
  oso.clearRules();
  oso.free();
  return [value && (value.get('x') as Dict).key, query, actions, new NotFoundError() instanceof AuthorizationError];
}`;

it('compiles a program that compiles against the oso package', () => {
  const names = ['oso', 'nest-portcullis/oso'];
  const path = folderWith(
    Object.fromEntries(names.map((name, i) => [`${i}.mts`, PROGRAM.replaceAll('PACKAGE', name)])),
  );
  const files = names.map((_, i) => path(`${i}.mts`));
  const program = ts.createProgram(files, {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    paths: {
      oso: [inRepository('node_modules/oso/dist/src/index.d.ts')],
      'nest-portcullis/oso': [inRepository('packages/polar/src/oso/public.ts')],
    },
  });
  const errors = files.map((file) =>
    ts
      .getPreEmitDiagnostics(program, program.getSourceFile(file))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  );
  expect(errors).toEqual([[], []]);
});
