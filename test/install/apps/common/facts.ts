export const BEN_READS_ANVIL = [
  'has_role',
  { type: 'User', id: 'ben' },
  'reader',
  { type: 'Repository', id: 'anvil' },
] as const;
