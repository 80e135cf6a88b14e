// What a user sees of an overloaded call: the first lines of its error, and the editor's completions.

import { compilers, errorsIn, fixture, serviceFor } from './compiler';
import { askNewest, version } from './newest';

const PRELUDE = `import { Bindable, bindWidget, clone, collection, computed, configure, getPath, link, matches, push, reconcile, setPath, splice } from 'bindable-ts';
import { bindAttribute, bindClass, bindField, bindList, bindText, bindWhen } from 'bindable-ts/dom';
import { trace } from 'bindable-ts/devtools';
import { field } from 'bindable-ts/lit';
import { useBindable } from 'bindable-ts/react';
import { bindTo, into, toObservable } from 'bindable-ts/rxjs';
import type { Observable } from 'rxjs';
declare const data: { name: string; age: number; rows: { id: number }[] };
declare const user: Bindable<typeof data>, other: Bindable<{ title: string }>, ages$: Observable<number>;
declare const el: HTMLInputElement, label: { text: string; style: { color: string } }, signal: AbortSignal;
const shown = computed(() => data);
`;

/** Wrong calls, and what the first lines of the error must say. */
const MISTAKES = [
  [`user.bind('name', el, 'textContnet')`, /"textContnet"/],
  [`user.bind('name', el, ['style', 'colr'])`, /"colr"/],
  [`user.bind('name', el, 'textContnet', { signal })`, /"textContnet"/],
  [`user.bind('age', el, 'textContnet', { transform: String })`, /"textContnet"/],
  [`user.bind('age', el, 'textContnet', { transform: (age) => age.toFixed() })`, /"textContnet"/],
  [`user.bind('name', other, 'titel')`, /"titel"/],
  [`shown.bind('name', label, 'style.colr')`, /"style\.colr".*"style\.color"/],
  [`user.bind('name', el, 'tagName')`, /this property is readonly/],
  [`user.bind('age', el, 'title')`, /add a transform/],
  [`user.bind('age', other, ['title'])`, /add a transform/],
  [`user.bind('age', el, 'title', { signal })`, /transform/],
  [`user.bind('age', el, 'title', { transform: (age) => age })`, /'number' is not assignable to type 'string'/],
  [`user.bind('nmae', el, 'title')`, /"nmae"/],
  [`user.bind('nmae', el, 'title', { transform: String })`, /"nmae"/],
  [`user.bind('nmae', () => {})`, /"nmae"/],
  [`user.bind('nmae', () => {}, { signal })`, /"nmae"/],
  [`user.get('nmae')`, /"nmae"/],
  [`user.set('nmae', '')`, /"nmae"/],
  [`user.modify('nmae', (name) => name)`, /"nmae"/],
  [`user.at(['nmae'])`, /"nmae"/],
  [`user.delete('nmae')`, /"nmae"/],
  [`user.notify('nmae')`, /"nmae"/],
  [`link(user.at('age'), other.at('title'))`, /add to and from/],
  [`link(user.at('age'), other.at('title'), { signal })`, /add to and from|to: .*from: /],
  [`link(user.at('age'), other.at('title'), { to: String })`, /add to and from|from: /],
  [`getPath(data, 'nmae')`, /"nmae"/],
  [`setPath(data, 'nmae', '')`, /"nmae"/],
  [`setPath(data, 'nmae', '', { force: true })`, /"nmae"/],
  [`configure(data, { name: '', aeg: 1 })`, /the path aeg cannot be set/],
  [`clone(data, { name: '', 'rows.0.di': 1 })`, /the path rows\.0\.di cannot be set/],
  [`toObservable(user, 'nmae')`, /"nmae"/],
  [`toObservable(user, 'nmae', { detached: true })`, /"nmae"/],
  [`trace(user, 'nmae')`, /"nmae".*"name"/],
  [`bindWidget(user, 'nmae', el, { property: 'value', event: 'input' })`, /"nmae".*"name"/],
  [`bindWidget(user, 'name', el, { property: 'valeu', event: 'input' })`, /"valeu"/],
  [`bindWidget(user, 'age', el, { property: 'value', event: 'input' })`, /use get and set/],
  [`bindWidget(user.at('name'), el, { property: 'tagName', event: 'input' })`, /this property is readonly/],
  [`bindWidget(user, 'name', label, { property: 'text', event: 'input' })`, /use listen/],
  [`into(user, 'nmae')`, /"nmae"/],
  [`bindTo(ages$, el, 'tabIdnex')`, /"tabIdnex"/],
  [`bindTo(ages$, el, 'titel', { transform: (age) => age.toFixed() })`, /"titel"/],
  [`bindTo(ages$, el, 'title')`, /add a transform/],
  [`bindTo(ages$, el, 'title', { signal })`, /transform/],
  [`bindTo(ages$, el, 'title', { transform: (age) => age })`, /'number' is not assignable to type 'string'/],
  [`useBindable(user, 'nmae')`, /"nmae".*"name"/],
  [`useBindable(user, ['nmae'])`, /"nmae".*"name"/],
  [`useBindable(user, 'nmae', { fallback: '' })`, /"nmae"/],
  [`bindText(user, 'nmae', el)`, /"nmae".*"name"/],
  [`bindText(user, 'nmae', el, { signal })`, /"nmae".*"name"/],
  [`bindField(user, 'nmae', el)`, /"nmae".*"name"/],
  [`bindField(user, ['nmae'], el)`, /"nmae".*"name"/],
  [`bindAttribute(user, 'nmae', el, 'title')`, /"nmae".*"name"/],
  [`bindClass(user, 'nmae', el, 'named')`, /"nmae".*"name"/],
  [`bindList(user, 'rwos', el, { key: () => 1, render: () => el })`, /"rwos".*"rows"/],
  [`bindList(shown, 'rwos', el, { key: () => 1, render: () => el })`, /"rwos".*"rows"/],
  [`bindWhen(user, 'nmae', el, { render: () => el })`, /"nmae".*"name"/],
  [`bindWhen(shown, 'nmae', el, { render: () => el })`, /"nmae".*"name"/],
  [`collection(user, 'rwos')`, /"rwos".*"rows"/],
  [`collection(shown, 'rwos')`, /"rwos".*"rows"/],
  [`collection(user, 'rwos', { key: () => 1 })`, /"rwos".*"rows"/],
  [`collection(shown, 'rwos', { key: () => 1 })`, /"rwos".*"rows"/],
  [`collection(user.at('rows'), { key: 'di' })`, /"di"/],
  [`matches(user, 'nmae', '')`, /"nmae".*"name"/],
  [`field(user, 'nmae')`, /"nmae".*"name"/],
  [`push(user, 'rwos', { id: 1 })`, /"rwos".*"rows"/],
  [`splice(user, 'rwos', 0, 1)`, /"rwos".*"rows"/],
  [`reconcile(user, 'rwos', [])`, /"rwos".*"rows"/],
];

/** Half-written calls, and what the editor offers at the bar. */
const KEYS = ['age', 'name', 'rows'];
const COMPLETIONS = [
  [`user.get('|')`, KEYS],
  [`user.set('|')`, KEYS],
  [`user.bind('|')`, KEYS],
  [`user.bind('|', () => {})`, KEYS],
  [`user.bind('name', label, '|')`, ['style', 'text']],
  [`user.bind('name', label, 'style.|')`, ['style.color']],
  [`user.bind('age', label, 'style.|', { transform: String })`, ['style.color']],
  [`bindTo(ages$, label, 'style.|')`, ['style.color']],
  [`toObservable(user, '|')`, KEYS],
  [`trace(user, '|')`, KEYS],
  [`bindWidget(user, '|')`, KEYS],
  [`bindWidget(user, 'name', label, { property: 'style.|', listen() {} })`, ['style.color']],
  [`useBindable(user, '|')`, KEYS],
  [`useBindable(user, { | })`, ['fallback', 'serverValue']],
  [`user.bind('name', () => {}, { | })`, ['equals', 'immediate', 'owner', 'signal']],
  [`bindText(user, '|')`, KEYS],
  [`bindText(user, '|', el)`, KEYS],
  [`bindField(user, '|')`, KEYS],
  [`bindAttribute(user, '|')`, KEYS],
  [`bindClass(user, '|')`, KEYS],
  [`bindList(user, '|')`, KEYS],
  [`bindList(shown, '|')`, KEYS],
  [`collection(user, '|')`, KEYS],
  [`collection(user.at('rows'), { | })`, ['key']],
  [`bindWhen(user, '|')`, KEYS],
  [`bindWhen(shown, '|')`, KEYS],
];

const [WRONG, HALF] = [fixture('wrong.ts'), fixture('half.ts')];
const linesOf = (cases) => PRELUDE + cases.map(([code]) => `${code};`).join('\n');
const texts = { [WRONG]: linesOf(MISTAKES), [HALF]: linesOf(COMPLETIONS).replaceAll('|', '') };
const cursors = [...linesOf(COMPLETIONS).matchAll(/\|/g)].map(({ index }, before) => [HALF, index - before]);

function askOlder(ts) {
  const service = serviceFor(ts, [WRONG, HALF], texts);
  const offeredAt = (cursor) => service.getCompletionsAtPosition(...cursor, {})?.entries.map(({ name }) => name) ?? [];
  return { errors: { [WRONG]: errorsIn(ts, service, WRONG) }, completions: cursors.map(offeredAt) };
}

describe.each([
  ...compilers.map(([name, ts]) => [name, () => askOlder(ts)]),
  [version, () => askNewest([WRONG, HALF], { texts, cursors })],
])('on TypeScript %s', (_, ask) => {
  let answer;
  beforeAll(() => void (answer = ask()));

  test.each(MISTAKES.map((mistake, index) => [...mistake, index]))('%s is told %s', (_, message, index) => {
    const line = PRELUDE.split('\n').length + index;
    const error = answer.errors[WRONG].find((text) => text.startsWith(`${line}: `)) ?? 'no error';
    // A line that quotes an overload's whole signature may hold the words too, but nobody finds them there.
    const firstLines = error.split('\n', 3).filter((text) => !/^\s*Overload \d/.test(text));
    expect(firstLines.join('\n')).toMatch(message);
  });

  test.each(COMPLETIONS.map((call, index) => [...call, index]))('the editor completes %s', (_, names, index) => {
    const offered = answer.completions[index].filter(Boolean).map((name) => name.replace(/\?$/, ''));
    expect(offered.sort()).toEqual(names);
  });
});
