// One generic data source, used with a list of rows and with a single value.

import { DynamicValue } from 'bindable-ts';
import { collectUntil } from './collect';

class DataSource<T> {
  readonly data = new DynamicValue<T>();

  async load(fetchData: () => Promise<T>): Promise<void> {
    this.data.update(await fetchData());
  }
}

interface Row {
  name: string;
}

class TableView {
  constructor(source: DataSource<Row[]>) {
    // The handler refers to the view, and still does not keep it alive.
    source.data.addAndNotify(this, (rows) => this.reload(rows));
  }

  reload(rows: Row[]): void {
    console.log(`table: ${rows.map((row) => row.name).join(', ')}`);
  }
}

const people = new DataSource<Row[]>();
const screen = [new TableView(people)];
await people.load(async () => [{ name: 'Ada' }]);
await people.load(async () => [{ name: 'Ada' }, { name: 'Grace' }]);

const title = new DataSource<string>();
await title.load(async () => 'Engineers');
title.data.addAndNotify(screen, (text) => console.log(`title: ${text}`));
await title.load(async () => 'Pioneers');

const dropped = new WeakRef(screen.splice(0)[0]);
await collectUntil(() => !dropped.deref());
await people.load(async () => [{ name: 'nobody is watching' }]);
console.log('table: freed');
