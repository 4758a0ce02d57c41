import type { PolicyEngine } from 'nest-portcullis/polar';

export async function letBenReadAnvil(engine: PolicyEngine): Promise<void> {
  await engine.facts.insert([['has_role', { type: 'User', id: 'ben' }, 'reader', { type: 'Repository', id: 'anvil' }]]);
}
