import base from './jest.config.js';

export default {
  ...base,
  testMatch: ['<rootDir>/__tests__/browser/*.test.ts'],
  testPathIgnorePatterns: [],
  globalSetup: '<rootDir>/__tests__/browser/require-browser.cjs',
};
