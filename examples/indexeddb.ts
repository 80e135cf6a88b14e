// An asynchronous storage: IndexedDB, through idb-keyval. For a browser.

import { setting } from 'bindable-ts/persist';
import { del, get, set } from 'idb-keyval';

export const notes = setting(
  'notes',
  { title: 'Untitled', lines: [] as string[] },
  {
    storage: { getItem: get, setItem: set, removeItem: del },
  },
);

// The defaults show until `ready`. What is written before then is laid over the stored value.
notes.bind('title', document, 'title');
