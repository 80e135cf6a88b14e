import { QueryObserver, type QueryClient } from '@tanstack/query-core';
import { reconcile, scope, type Bindable, type Binding } from 'bindable-ts';

type Person = { id: number; name: string };

export function feedPeople(people: Bindable<Person[]>, client: QueryClient, queryFn: () => Promise<Person[]>): Binding {
  const observer = new QueryObserver(client, { queryKey: ['people'], queryFn, notifyOnChangeProps: ['data'] });
  const take = ({ data }: { data: Person[] | undefined }) => data && reconcile(people, '', data, { load: true });
  return scope(() => {
    take(observer.getCurrentResult()); // What the cache already has.
    return observer.subscribe(take);
  });
}
