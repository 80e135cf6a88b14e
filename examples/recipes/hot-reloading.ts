import { collection, scope, type Bindable, type Binding } from 'bindable-ts';
import { bindList, bindText } from 'bindable-ts/dom';

type Todo = { id: number; title: string };
/** Vite's `import.meta.hot`, or webpack's `import.meta.webpackHot`. A production build has neither. */
type Hot = { dispose(callback: () => void): void } | undefined;

export function showTodos(todos: Bindable<Todo[]>, list: Element, hot: Hot): Binding {
  const view = scope(() => {
    bindList(collection(todos), list, (todo) => {
      const row = document.createElement('li');
      bindText(todo, 'title', row);
      return row;
    });
  });
  hot?.dispose(() => view.unsubscribe());
  return view;
}
