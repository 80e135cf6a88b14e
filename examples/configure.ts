// Building and copying a configured object, and stubbing a getter in a test.

import { clone, configure, setPath } from 'bindable-ts';

class ApiRequest {
  method = 'GET';
  url = '/';
  retry = { tries: 1 };

  toString(): string {
    return `${this.method} ${this.url}, ${this.retry.tries} tries`;
  }
}

const list = configure(new ApiRequest(), { url: '/users', 'retry.tries': 3 });
const create = clone(list, { method: 'POST', 'retry.tries': 5 });
const teams = clone(list, (copy) => {
  copy.url = '/teams';
});
for (const request of [list, create, teams]) console.log(`${request}`);

class Connection {
  get isOnline(): boolean {
    return true;
  }
}

const stub = configure(new Connection(), (connection) => setPath(connection, 'isOnline', false, { force: true }));
console.log(`online: ${stub.isOnline}`);
