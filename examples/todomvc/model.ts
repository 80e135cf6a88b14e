// The state of TodoMVC, and all that can be done to it. Nothing here knows the page.

import { batch, Bindable, BindableError, collection, computed } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';

export interface Todo {
  id: string;
  title: string;
  completed: boolean;
}

function isTodo(value: Partial<Todo> | null): boolean {
  return typeof value?.id === 'string' && typeof value.title === 'string' && typeof value.completed === 'boolean';
}

/** A Standard Schema, as Zod or Valibot would make. Stored text that fails it is set aside, and is not loaded. */
const schema = {
  '~standard': {
    version: 1 as const,
    vendor: 'todomvc',
    validate: (value: unknown) =>
      Array.isArray(value) && value.every(isTodo) && new Set(value.map(({ id }) => id)).size === value.length
        ? { value: value as Todo[] }
        : { issues: [{ message: 'Expected todos, each with an ID of its own.' }] },
  },
};

const KEY = 'todos-bindable-ts';
const saved = new Bindable<Todo[]>([]);

/** What went wrong with the storage, if anything. */
export const notice = new Bindable('');

persist(saved, {
  key: KEY,
  plain: true,
  schema,
  onError: (error) =>
    notice.update(
      error instanceof BindableError && error.code === 'CORRUPT_DATA'
        ? `The saved todos could not be read. Their text is kept in localStorage, as ${KEY}.corrupt.`
        : 'The todos could not be saved.',
    ),
});

export const route = new Bindable('#/');
export const todos = collection(saved);
export const active = todos.query({ filter: (todo) => !todo.completed });
export const completed = todos.query({ filter: (todo) => todo.completed });
export const shown = todos.query({ filter: (todo) => route.value !== (todo.completed ? '#/active' : '#/completed') });

export const allCompleted = computed(() => todos.count.value > 0 && active.count.value === 0, {
  set: (value) => batch(() => todos.keys.value.forEach((id) => todos.item(id).set('completed', value))),
});

export function addTodo(text: string): void {
  const title = text.trim();
  if (title) todos.add({ id: crypto.randomUUID(), title, completed: false });
}

/** A todo's title, for editing: what is written is trimmed, and a blank title deletes the todo. */
export function titleOf(todo: Bindable<Todo>): Bindable<string> {
  return computed(() => todo.get('title'), {
    set: (text) => (text.trim() ? todo.set('title', text.trim()) : todo.delete('')),
  });
}

export function clearCompleted(): void {
  todos.remove(...completed.keys.value);
}
