// The recipe runs against the built package, in a process of its own. examples.test.ts type-checks it.

import { run } from '../support/shell';

test('a command shows whether it is enabled, busy or has failed, and runs once at a time', () => {
  const program = `
    import { JSDOM } from 'jsdom';
    import { bindSending, Invitations } from './examples/recipes/view-model.ts';
    const [button, alert] = new JSDOM('<button></button><p></p>').window.document.body.children;
    const [notes, posts] = [[], []];
    const model = new Invitations((guests) => new Promise((resolve, reject) => posts.push({ guests, resolve, reject })));
    const idle = () => new Promise((resolve) => setImmediate(resolve));
    bindSending(model, button, alert);
    for (const step of [
      () => {},
      () => model.guests.push('Ada'),
      () => (button.click(), void model.send.run()),
      () => (posts[0].reject(new Error('Offline')), idle()),
      () => button.click(),
      () => (posts[1].resolve(), idle()),
    ]) {
      await step();
      notes.push([button.disabled, button.textContent, alert.textContent]);
    }
    console.log(JSON.stringify([notes, posts.map(({ guests }) => guests)]));`;
  expect(JSON.parse(run('node', ['--import', 'tsx', '--input-type=module', '-e', program]))).toEqual([
    [
      [true, 'Send', ''],
      [false, 'Send', ''],
      [true, 'Sending…', ''],
      [false, 'Send', 'Offline'],
      [true, 'Sending…', ''],
      [true, 'Send', ''],
    ],
    [['Ada'], ['Ada']],
  ]);
});
