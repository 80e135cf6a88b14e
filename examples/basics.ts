// The three uses of a Bindable: a widget, a callback and RxJS. Run it with `npm start`.

import { setTimeout as sleep } from 'node:timers/promises';
import { Bindable } from 'bindable-ts';
import { toObservable } from 'bindable-ts/rxjs';
import { debounceTime } from 'rxjs';
import { collectUntil } from './collect';

class Label {
  textContent = '';
}

const user = new Bindable({ name: 'Ada', address: { city: 'London' } });

const label = new Label();
user.bind('name', label, 'textContent');
user.bind('address.city', (city) => console.log(`callback: ${city}`));
toObservable(user, 'name')
  .pipe(debounceTime(100))
  .subscribe((name) => console.log(`rxjs: search for ${name}`));

user.set('address.city', 'Paris');
for (const typed of ['Gr', 'Gra', 'Grace']) user.set('name', typed);
console.log(`widget: ${label.textContent}`);
await sleep(150);

// Nothing refers to this label, and nobody unbinds it.
const binding = user.bind('name', new Label(), 'textContent');
await collectUntil(() => binding.closed);
console.log('dropped widget: freed, and its binding removed');
