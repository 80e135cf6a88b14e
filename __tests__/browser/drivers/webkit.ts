import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { findBrowser } from '../../../scripts/browsers.cjs';
import { poll } from './page';

// The code points by which WebDriver knows the keys that have names.
const KEYS = {
  Backspace: '\ue003',
  Tab: '\ue004',
  Enter: '\ue006',
  Shift: '\ue008',
  Control: '\ue009',
  Escape: '\ue00c',
  Space: ' ',
  End: '\ue010',
  Home: '\ue011',
  ArrowLeft: '\ue012',
  ArrowUp: '\ue013',
  ArrowRight: '\ue014',
  ArrowDown: '\ue015',
  Delete: '\ue017',
};

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Drives WebKitGTK over WebDriver. It has no headless mode, so it gets a virtual display of its own. */
export async function launchWebKit(env) {
  const screen = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-screen', '0', '1280x900x24'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const DISPLAY = `:${parseInt(await once(screen.stdout, 'data'))}`;
  const port = await freePort();
  const driver = spawn(findBrowser('webkit'), [`--port=${port}`], {
    stdio: 'ignore',
    env: { ...env, DISPLAY, WEBKIT_DISABLE_COMPOSITING_MODE: '1', NO_AT_BRIDGE: '1' },
  });
  const stop = () => [driver, screen].forEach((child) => child.kill());

  async function call(path, body, method = 'POST') {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }

  let session;
  try {
    await poll(() => call('/status', undefined, 'GET').catch(() => false), 'WebKitWebDriver to start');
    session = `/session/${(await call('/session', { capabilities: {} })).sessionId}`;
  } catch (error) {
    stop();
    throw error;
  }
  const act = (type, actions) => call(`${session}/actions`, { actions: [{ type, id: type, actions }] });
  return {
    goto: (url) => call(`${session}/url`, { url }),
    // WebKit may draw a frame between a driver's script and its microtasks, as it never does for a page's own script.
    evaluate: (expression) =>
      call(`${session}/execute/sync`, { script: `return Promise.resolve().then(() => ${expression})`, args: [] }),
    keys: (steps) =>
      act(
        'key',
        steps.map(([direction, key]) => ({ type: direction === 'up' ? 'keyUp' : 'keyDown', value: KEYS[key] ?? key })),
      ),
    click: (x, y) =>
      act('pointer', [
        { type: 'pointerMove', x, y, duration: 0 },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ]),
    close: () => call(session, undefined, 'DELETE').finally(stop),
  };
}
