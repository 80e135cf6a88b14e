export default {
  testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
  testPathIgnorePatterns: ['<rootDir>/__tests__/browser/'],
  modulePathIgnorePatterns: ['<rootDir>/bench/', '<rootDir>/.scratch/'],
  moduleNameMapper: {
    '^bindable-ts$': '<rootDir>/src/index.ts',
    '^bindable-ts/(\\w+)$': '<rootDir>/src/$1/index.ts',
  },
  // Tests are only transpiled. `npm run typecheck` checks the source, and __tests__/types the declarations.
  transform: { '\\.ts$': ['ts-jest', { tsconfig: { rootDir: '.', esModuleInterop: true } }] },
  // A new process for each file, so that one file's garbage and finalizers cannot affect the next.
  workerIdleMemoryLimit: '1KB',
  maxWorkers: 2,
  testTimeout: 120_000,
};
