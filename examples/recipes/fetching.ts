import { Bindable, resource } from 'bindable-ts';

export function searchPeople(url: string) {
  const query = new Bindable('');
  const people = resource(async ({ signal }) => {
    const response = await fetch(`${url}?q=${encodeURIComponent(query.value)}`, { signal });
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    return (await response.json()) as { id: number; name: string }[];
  });
  return { query, people };
}
