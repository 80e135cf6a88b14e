import { Bindable, collection, draft } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { expectCode } from '../support/helpers';
import { memoryStorage } from '../support/storage';

test('a store that follows a selection is refused, since its text would be loaded over another record', async () => {
  const storage = memoryStorage();
  const { texts } = storage;
  const app = new Bindable({ people: [{ id: 1, name: 'Ada', phones: [{ id: 1 }] }], selected: 1 });
  const people = collection(app, 'people');
  const selected = people.item(app.at('selected'));
  for (const store of [selected, selected.at('name'), draft(selected), collection(selected, 'phones').item(1)]) {
    expectCode('INVALID_ARGUMENT', () => persist(store, { key: 'k', storage }), /item\(key\)/);
  }
  const edited = draft(people.item(1));
  const saved = persist(edited, { key: 'person 1', storage });
  edited.set('name', 'Eve');
  await saved.flush();
  saved.unsubscribe();
  expect([...texts]).toEqual([['person 1', expect.stringContaining('Eve')]]);
});
