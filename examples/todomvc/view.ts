// Binds the model to index.html. Each row's bindings end with the row, so nothing is unbound by hand.

import { Bindable, matches } from 'bindable-ts';
import { bindAttribute, bindClass, bindField, bindList, bindText } from 'bindable-ts/dom';
import {
  active,
  addTodo,
  allCompleted,
  clearCompleted,
  completed,
  notice,
  route,
  shown,
  titleOf,
  todos,
} from './model';
import type { Todo } from './model';

const find = <E extends HTMLElement>(selector: string, root: ParentNode = document) => root.querySelector<E>(selector)!;

const newTodo = find<HTMLInputElement>('.new-todo');

/** Runs `action`, and then focuses the row. If that has gone, a neighbour or the input takes the focus. */
function keepingFocus(row: Element, action: () => void): void {
  const neighbour = row.nextElementSibling ?? row.previousElementSibling;
  action();
  const heir = row.isConnected ? row : neighbour;
  (heir ? find('label', heir) : newTodo).focus();
}

function renderTodo(todo: Bindable<Todo>): Element {
  const row = document.importNode(find('li', find<HTMLTemplateElement>('template').content), true);
  const label = find('label', row);
  const editor = find<HTMLInputElement>('.edit', row);
  const isEditing = new Bindable(false);

  bindClass(todo, 'completed', row, 'completed');
  bindClass(isEditing, row, 'editing');
  bindField(todo, 'completed', find('.toggle', row));
  bindText(todo, 'title', label);
  bindField(titleOf(todo), editor, { updateOn: 'blur' });

  const remove = () => keepingFocus(row, () => todo.delete(''));
  const edit = () => {
    isEditing.update(true);
    editor.focus();
  };
  find('.destroy', row).onclick = remove;
  label.ondblclick = edit;
  label.onkeydown = (event) => {
    const action = { Enter: edit, ' ': edit, Delete: remove }[event.key];
    // A key that is held down would go on to the next todo.
    if (!action || event.repeat) return;
    event.preventDefault();
    action();
  };
  editor.onblur = () => isEditing.update(false);
  editor.onkeydown = ({ key, isComposing }) => {
    // During composition, these keys belong to the input method.
    if (isComposing) return;
    if (key === 'Escape') editor.value = todo.get('title');
    if (key === 'Escape' || key === 'Enter') keepingFocus(row, () => editor.blur());
  };
  return row;
}

const links = [...document.querySelectorAll<HTMLAnchorElement>('.filters a')];
const followHash = () => route.update(links.find((link) => link.hash === location.hash)?.hash ?? '#/');
addEventListener('hashchange', followHash);
followHash();
for (const link of links) bindClass(matches(route, '', link.hash), link, 'selected');

find('form').onsubmit = (event) => {
  event.preventDefault();
  addTodo(newTodo.value);
  newTodo.value = '';
};
find('.clear-completed').onclick = clearCompleted;

bindList(shown, find('.todo-list'), renderTodo);
bindField(allCompleted, find('.toggle-all'));
bindText(notice, find('.notice'));
bindText(active.count, find('.todo-count strong'));
bindText(active.count, find('.todo-count span'), { transform: (count) => (count === 1 ? 'item' : 'items') });
bindAttribute(matches(todos.count, '', 0), find('.main'), 'hidden');
bindAttribute(matches(todos.count, '', 0), find('.footer'), 'hidden');
bindAttribute(matches(completed.count, '', 0), find('.clear-completed'), 'hidden');
