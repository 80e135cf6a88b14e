import { Store } from './store';
import { write } from './write';

/** A store that users can only read. The library writes to it with `feed`. */
export class FedStore extends Store {
  override isReadOnly: boolean = true;

  feed(value: unknown): void {
    write(this, value);
  }
}
