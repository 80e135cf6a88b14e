export default {
  testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
  testPathIgnorePatterns: ['<rootDir>/__tests__/browser/'],
  modulePathIgnorePatterns: ['<rootDir>/bench/', '<rootDir>/.scratch/'],
  moduleNameMapper: {
    '^bindable-ts$': '<rootDir>/src/index.ts',
    '^bindable-ts/(\\w+)$': '<rootDir>/src/$1/index.ts',
  },
  // Tests are only transpiled. `npm run typecheck` checks the source, and __tests__/types the declarations.
  transform: { '\\.[jt]s$': ['ts-jest', { tsconfig: { rootDir: '.', esModuleInterop: true, allowJs: true } }] },
  // devalue ships only ES modules.
  transformIgnorePatterns: ['/node_modules/(?!devalue/)'],
  // A new process for each file, so that one file's garbage and finalizers cannot affect the next.
  workerIdleMemoryLimit: '1KB',
  maxWorkers: 2,
  testTimeout: 120_000,
};
