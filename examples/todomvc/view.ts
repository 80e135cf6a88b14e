// Binds the model to index.html. Each row's bindings end with the row, so nothing is unbound by hand.

import { Bindable, matches } from 'bindable-ts';
import { bindAttribute, bindClass, bindField, bindList, bindText } from 'bindable-ts/dom';
import { active, addTodo, allCompleted, clearCompleted, completed, route, shown, titleOf, todos } from './model';
import type { Todo } from './model';

const find = <E extends HTMLElement>(selector: string, root: ParentNode = document) => root.querySelector<E>(selector)!;

function renderTodo(todo: Bindable<Todo>): Element {
  const row = document.importNode(find('li', find<HTMLTemplateElement>('template').content), true);
  const editor = find<HTMLInputElement>('.edit', row);
  const isEditing = new Bindable(false);

  bindClass(todo, 'completed', row, 'completed');
  bindClass(isEditing, row, 'editing');
  bindField(todo, 'completed', find('.toggle', row));
  bindText(todo, 'title', find('label', row));
  bindField(titleOf(todo), editor, { updateOn: 'blur' });

  find('.destroy', row).onclick = () => todo.delete('');
  find('label', row).ondblclick = () => {
    isEditing.update(true);
    editor.focus();
  };
  editor.onblur = () => isEditing.update(false);
  editor.onkeydown = ({ key, isComposing }) => {
    // During composition, these keys belong to the input method.
    if (isComposing) return;
    if (key === 'Escape') editor.value = todo.get('title');
    if (key === 'Escape' || key === 'Enter') editor.blur();
  };
  return row;
}

const links = [...document.querySelectorAll<HTMLAnchorElement>('.filters a')];
const followHash = () => route.update(links.find((link) => link.hash === location.hash)?.hash ?? '#/');
addEventListener('hashchange', followHash);
followHash();
for (const link of links) bindClass(matches(route, '', link.hash), link, 'selected');

const newTodo = find<HTMLInputElement>('.new-todo');
find('form').onsubmit = (event) => {
  event.preventDefault();
  addTodo(newTodo.value);
  newTodo.value = '';
};
find('.clear-completed').onclick = clearCompleted;

bindList(shown, find('.todo-list'), renderTodo);
bindField(allCompleted, find('.toggle-all'));
bindText(active.count, find('.todo-count strong'));
bindText(active.count, find('.todo-count span'), { transform: (count) => (count === 1 ? 'item' : 'items') });
bindAttribute(matches(todos.count, '', 0), find('.main'), 'hidden');
bindAttribute(matches(todos.count, '', 0), find('.footer'), 'hidden');
bindAttribute(matches(completed.count, '', 0), find('.clear-completed'), 'hidden');
