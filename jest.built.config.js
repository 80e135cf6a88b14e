// The tests of behaviour once more, against the built package, whose internal names are not those of the source.

import base from './jest.config.js';

export default {
  ...base,
  testPathIgnorePatterns: [
    ...base.testPathIgnorePatterns,
    // These two folders test the built package in any case.
    '<rootDir>/__tests__/(package|types)/',
    // This one calls an internal method by its name in the source.
    '<rootDir>/__tests__/store/model.test.ts',
  ],
  moduleNameMapper: {
    '^bindable-ts$': '<rootDir>/dist/cjs/index.cjs',
    '^bindable-ts/(\\w+)$': '<rootDir>/dist/cjs/$1.cjs',
  },
};
