// An asynchronous storage: IndexedDB, which holds more than localStorage and works in workers too. For a browser.

import { indexedDbStorage, setting } from 'bindable-ts/persist';

export const notes = setting('notes', { title: 'Untitled', lines: [] as string[] }, { storage: indexedDbStorage() });

// The defaults show until `ready`. What is written before then is laid over the stored value.
notes.bind('title', document, 'title');
