// The React recipe of examples/forms, under StrictMode. __tests__/package/examples.test.ts type-checks it.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { act, createElement, StrictMode } from 'react';
import { ROOT } from '../support/shell';
import { button, control, fill, open, texts } from './support';

/** Loads a module that has JSX, which Jest is not set up to compile. */
function requireTsx(path) {
  const module = { exports: {} };
  const { code } = transformSync(readFileSync(join(ROOT, path), 'utf8'), {
    loader: 'tsx',
    jsx: 'automatic',
    format: 'cjs',
  });
  new Function('module', 'require', code)(module, require);
  return module.exports;
}

const { SignUp } = requireTsx('examples/forms/react.tsx');
let root, requests;

const user = (action) => act(async () => void action());
const render = () => user(() => root.render(createElement(StrictMode, null, createElement(SignUp, { url: '/users' }))));
const answer = (status) => user(() => requests.at(-1).resolve(new Response(null, { status })));

async function signUp() {
  await user(() => fill(control('Name'), ' Ada '));
  await user(() => fill(control('Email'), 'ada@example.com'));
  await user(() => button('Sign up').click());
}

beforeEach(async () => {
  requests = [];
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  globalThis.fetch = (url, init) => new Promise((resolve) => requests.push({ url, ...init, resolve }));
  jest.spyOn(console, 'error');
  const container = open('<div></div>');
  // React looks for a DOM when it is loaded, so it is loaded after the page is open.
  root = (await import('react-dom/client')).createRoot(container);
  await render();
});

afterEach(async () => {
  await user(() => root.unmount());
  expect(console.error).not.toHaveBeenCalled();
  jest.restoreAllMocks();
});

test('an error shows once its field is left, outlasts a render, and ends when it is mended', async () => {
  expect(texts('small')).toEqual(['', '']);
  await user(() => fill(control('Email'), 'ada'));
  await render();
  expect(texts('small')).toEqual(['', 'Enter an email address.']);
  expect(control('Email').getAttribute('aria-invalid')).toBe('true');
  await user(() => fill(control('Email'), 'ada@example.com'));
  expect(texts('small')).toEqual(['', '']);
});

test('a submit with errors shows them all, and sends nothing', async () => {
  await user(() => button('Sign up').click());
  expect([texts('small'), requests]).toEqual([['Enter a name.', 'Enter an email address.'], []]);
});

test("a submit sends the schema's output once, and disables the button until the answer", async () => {
  await signUp();
  expect(requests).toMatchObject([{ url: '/users', body: '{"name":"Ada","email":"ada@example.com"}' }]);
  expect(button('Sign up').disabled).toBe(true);
  await answer(201);
  expect(button('Sign up').disabled).toBe(false);
});

test("the server's message shows until its value changes", async () => {
  await signUp();
  await answer(409);
  expect(texts('small')).toEqual(['', 'That address is taken.']);
  await user(() => fill(control('Email'), 'grace@example.com'));
  expect(texts('small')).toEqual(['', '']);
});

test('a failure shows until the next try', async () => {
  await signUp();
  await answer(500);
  expect(texts('[role=alert]')).toEqual(['That did not work. Try again.']);
  await user(() => button('Sign up').click());
  expect([texts('[role=alert]'), requests.length]).toEqual([[''], 2]);
});

test('unmounting aborts a save', async () => {
  await signUp();
  await user(() => root.render(null));
  expect(requests[0].signal.aborted).toBe(true);
});
