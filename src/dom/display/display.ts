// One-way bindings. None of them parses HTML.

import { demand, demandFunction, fail, type Place } from '../../errors';
import type { Bindable, Binding, Path, PathValue, ReadonlyBindable, ValidPath } from '../../index';
import type { Fits, Misfit, Probe, StepAside } from '../../path/overloads';
import { pathOf, viewAt } from '../../store/adapter';
import { demandTarget, isElement, isNode } from '../nodes';

/** Options of `bindText`, `bindAttribute` and `bindClass`. */
export interface DisplayOptions<V> {
  /** Turns the value into what is shown. It may refer to the element without keeping it alive. */
  transform?: ((value: V) => unknown) | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/** Attributes that are never followed as a URL, and so may say anything. */
const PROSE = /^(aria-.*|data-.*|alt|class|id|label|name|placeholder|title|value)$/;
/** Attributes whose value is the word `true` or `false`, and not their presence. */
const SPELLED_OUT = /^(aria-.*|contenteditable|draggable|spellcheck)$/;

/** Shows the value at a path as the text of a node. `null` and `undefined` clear it. */
export function bindText<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  node: Node,
  options?: DisplayOptions<PathValue<T, P>>,
): Binding;
/** Shows the value of a store or view as the text of a node. `null` and `undefined` clear it. */
export function bindText<T>(store: ReadonlyBindable<T>, node: Node, options?: NoInfer<DisplayOptions<T>>): Binding;
// The first signature again, as `Parameters` and the errors of TypeScript 7 go by the last one.
/** Shows the value at a path as the text of a node. `null` and `undefined` clear it. */
export function bindText<T, const P extends Path, A extends Misfit<Node> = Fits>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P> | Probe<A>,
  node: Node,
  options?: DisplayOptions<PathValue<T, P>>,
  ...aside: StepAside<A>
): Binding;
export function bindText(store: object, ...rest: unknown[]): Binding {
  const [path, node, options] = withPath(rest) as [unknown, Node, DisplayOptions<never>?];
  const source = viewAt(store, path);
  demandTarget(isNode(node), pathOf(source), 'a DOM node');
  if (node.nodeName.toLowerCase() === 'script' || node.parentNode?.nodeName === 'SCRIPT') {
    fail('UNSAFE', pathOf(source), 'the text of a script would run as code; bind another element');
  }
  return display(source, node, options, (value) => setText(node, String(value ?? '')));
}

function setText(node: Node, text: string): void {
  const only = node.firstChild;
  // Changing a text node is cheaper than replacing it.
  if (only && !only.nextSibling && only.nodeType === only.TEXT_NODE && text) only.nodeValue = text;
  else node.textContent = text;
}

/** Sets an attribute to the value at a path. `null` and `undefined` remove it, and so does `false`, except on `aria-*`. */
export function bindAttribute<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  element: Element,
  name: string,
  options?: DisplayOptions<PathValue<T, P>>,
): Binding;
/** Sets an attribute to the value of a store or view. `null` and `undefined` remove it, and so does `false`, except on `aria-*`. */
export function bindAttribute<T>(
  store: ReadonlyBindable<T>,
  element: Element,
  name: string,
  options?: NoInfer<DisplayOptions<T>>,
): Binding;
// The first signature again, as `Parameters` and the errors of TypeScript 7 go by the last one.
/** Sets an attribute to the value at a path. `null` and `undefined` remove it, and so does `false`, except on `aria-*`. */
export function bindAttribute<T, const P extends Path, A extends Misfit<Node> = Fits>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P> | Probe<A>,
  element: Element,
  name: string,
  options?: DisplayOptions<PathValue<T, P>>,
  ...aside: StepAside<A>
): Binding;
export function bindAttribute(store: object, ...rest: unknown[]): Binding {
  const [path, element, name, options] = withPath(rest) as ElementArguments;
  const source = elementSource(store, path, element, name);
  const lowerName = name.toLowerCase();
  if (/^(on|srcdoc$)/.test(lowerName))
    fail('UNSAFE', pathOf(source), `the attribute ${name} would run text as code; bind another`);
  const isSpelledOut = SPELLED_OUT.test(lowerName);
  return display(source, element, options, (value) => {
    if (value === null || value === undefined || (value === false && !isSpelledOut))
      return element.removeAttribute(name);
    const text = value === true && !isSpelledOut ? '' : String(value);
    if (!PROSE.test(lowerName)) rejectScriptUrl(text, lowerName, pathOf(source));
    element.setAttribute(name, text);
  });
}

function rejectScriptUrl(text: string, name: string, place: Place): void {
  // URL parsers drop tabs and line breaks anywhere, and control characters and spaces in front. An SVG animation
  // takes a list of URLs.
  for (const url of name === 'values' ? text.split(';') : [text]) {
    if (/^[\0- ]*javascript:/i.test(url.replace(/[\t\n\r]/g, ''))) {
      fail('UNSAFE', place, `a javascript: URL in ${name} would run as code; use another scheme`);
    }
  }
}

/** Gives an element a class while the value at a path is truthy. */
export function bindClass<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  element: Element,
  name: string,
  options?: DisplayOptions<PathValue<T, P>>,
): Binding;
/** Gives an element a class while the value of a store or view is truthy. */
export function bindClass<T>(
  store: ReadonlyBindable<T>,
  element: Element,
  name: string,
  options?: NoInfer<DisplayOptions<T>>,
): Binding;
// The first signature again, as `Parameters` and the errors of TypeScript 7 go by the last one.
/** Gives an element a class while the value at a path is truthy. */
export function bindClass<T, const P extends Path, A extends Misfit<Node> = Fits>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P> | Probe<A>,
  element: Element,
  name: string,
  options?: DisplayOptions<PathValue<T, P>>,
  ...aside: StepAside<A>
): Binding;
export function bindClass(store: object, ...rest: unknown[]): Binding {
  const [path, element, name, options] = withPath(rest) as ElementArguments;
  const source = elementSource(store, path, element, name);
  return display(source, element, options, (value) => element.classList.toggle(name, !!value));
}

type ElementArguments = [path: unknown, element: Element, name: string, options?: DisplayOptions<never>];

/**
 * The arguments after the store, with the empty path in front if they have none. Where no node is found, a `null` from
 * `querySelector` is taken for the missing target that it is, and not for a path.
 */
function withPath(rest: unknown[]): unknown[] {
  const [first, second] = rest;
  const hasPath = typeof first === 'string' || Array.isArray(first) || (isNode(second) && !isNode(first));
  return hasPath ? rest : ['', ...rest];
}

function elementSource(store: object, path: unknown, element: Element, name: string): Bindable<unknown> {
  const source = viewAt(store, path);
  demandTarget(isElement(element), pathOf(source), 'an element');
  demand(typeof name === 'string' && /^\S+$/.test(name), 'one name, without spaces');
  return source;
}

function display(
  source: Bindable<unknown>,
  owner: Node,
  options: DisplayOptions<never> = {},
  show: (value: unknown) => void,
): Binding {
  const { transform, signal } = options;
  if (transform) demandFunction(transform, 'transform');
  const call = transform ? (value: unknown) => show(transform(value as never)) : show;
  return source.bind('', call, { owner, signal });
}
