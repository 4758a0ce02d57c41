/** A strict project that also checks the declarations of its packages, ours among them. */
export function strictProject(compilerOptions = {}) {
  return {
    include: ['src'],
    exclude: ['**/*.spec.ts'],
    compilerOptions: {
      module: 'nodenext',
      target: 'ES2023',
      lib: ['ES2023'],
      types: ['node'],
      rootDir: 'src',
      outDir: 'dist',
      declaration: true,
      strict: true,
      skipLibCheck: false,
      ...compilerOptions,
    },
  };
}

export const DECORATORS = { experimentalDecorators: true, emitDecoratorMetadata: true, isolatedModules: true };
