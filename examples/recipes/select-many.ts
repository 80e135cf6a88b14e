import { batch, Bindable, computed, type LiveList } from 'bindable-ts';
import { bindList, bindText } from 'bindable-ts/dom';

type File = { id: string; name: string };

export function selectMany(files: LiveList<File>, list: Element, selectAll: HTMLInputElement) {
  // A path for each row, so that a click wakes only the rows that it changes.
  const selection = new Bindable<Record<string, boolean>>({});
  let lastClicked = '';

  function select(id: string, isSelected: boolean, isRange: boolean) {
    const shown = files.keys.value;
    const [from, to] = [shown.indexOf(lastClicked), shown.indexOf(id)];
    const keys = isRange && from >= 0 ? shown.slice(Math.min(from, to), Math.max(from, to) + 1) : [id];
    batch(() => keys.forEach((key) => selection.set([key], isSelected)));
    lastClicked = id;
  }

  bindList(files, list, (file) => {
    const id = file.get('id');
    const row = document.createElement('li');
    const box = row.appendChild(Object.assign(document.createElement('input'), { type: 'checkbox' }));
    box.onclick = (event) => select(id, box.checked, event.shiftKey);
    selection.bind([id], box, 'checked', { transform: Boolean });
    bindText(file, 'name', row.appendChild(document.createElement('span')));
    return row;
  });

  // Rows that have left the list do not count, so no action reaches a row that the user cannot see.
  const selected = computed(() => {
    const chosen = selection.value;
    return files.keys.value.filter((key) => chosen[key] === true);
  });
  const share = computed(() => selected.value.length / (files.keys.value.length || 1));
  share.bind('', selectAll, 'checked', { transform: (share) => share === 1 });
  share.bind('', selectAll, 'indeterminate', { transform: (share) => share > 0 && share < 1 });
  selectAll.onclick = () =>
    selection.update(Object.fromEntries(files.keys.value.map((key) => [key, selectAll.checked])));
  return selected;
}
