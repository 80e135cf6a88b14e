import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { createElement } from 'react';
  import { flushSync } from 'react-dom';
  import { createRoot } from 'react-dom/client';
  import { useBindable } from 'bindable-ts/react';
  Object.assign(window, { createElement, flushSync, createRoot, useBindable });
  window.Person = class {
    #age = 36;
    name = 'Ada';
    other = 0;
    address = { city: 'London' };
    todos = [{ done: false }, { done: false }];
    get age() { return this.#age; }
    set age(years) { this.#age = years; }
    get title() { return this.name + ', ' + this.#age; }
    get city() { return this.address.city; }
    get open() { return this.todos.filter((todo) => !todo.done); }
  };`);

test.each([
  ['title', ['"Ada, 36"', '"Grace, 36"', '"Grace, 40"']],
  ['city', ['"London"', '"Paris"', '"Rome"']],
  ['open', ['[{"done":false},{"done":false}]', '[{"done":false}]']],
])('a binding, an effect and useBindable agree on when the getter %s has changed', async (path, expected) => {
  await tab.open();
  const seen = await tab.run((path) => {
    // Each has an object of its own, so that none profits from what another has set up.
    const people = [new Person(), new Person(), new Person()];
    const seen = [[], [], []];
    const note = (index, value) => void seen[index].push(JSON.stringify(value));
    observe(people[0]).bind(path, (value) => note(0, value));
    effect(() => note(1, observe(people[1]).get(path)));
    flushSync(() => createRoot(root).render(createElement(() => note(2, useBindable(observe(people[2]), path)))));
    for (const edit of [
      (person) => (person.other = 1),
      (person) => (person.name = 'Grace'),
      (person) => (person.address.city = 'Paris'),
      (person) => (person.address = { city: 'Rome' }),
      (person) => (person.todos[0].done = true),
      (person) => (person.age = 40),
    ]) {
      flushSync(() => people.forEach(edit));
    }
    return seen;
  }, path);
  expect(seen).toEqual([expected, expected, expected]);
});
