import base from './jest.config.js';
import { chosenBrowsers } from './scripts/browsers.cjs';

const { maxWorkers, workerIdleMemoryLimit, testTimeout, ...project } = base;

// These test storage, the examples and other frameworks, and drive several tabs or the network through Playwright.
const NOT_DOM_TESTS = '<rootDir>/__tests__/browser/(demo|persist|react|svelte|todomvc)[^/]*$';

export default {
  maxWorkers,
  workerIdleMemoryLimit,
  testTimeout,
  globalSetup: '<rootDir>/__tests__/browser/require-browser.cjs',
  reporters: ['default', '<rootDir>/scripts/report-skips.cjs'],
  projects: chosenBrowsers().map((browser) => ({
    ...project,
    displayName: browser,
    globals: { BROWSER: browser },
    testMatch: ['<rootDir>/__tests__/browser/*.test.ts'],
    testPathIgnorePatterns: browser === 'chromium' ? [] : [NOT_DOM_TESTS],
  })),
};
