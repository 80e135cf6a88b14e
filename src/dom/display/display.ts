// One-way bindings. None of them parses HTML.

import { demand, demandFunction, fail, type Place } from '../../errors';
import type { Binding, Path, PathValue, ReadonlyBindable, ValidPath } from '../../index';
import type { Fits, Misfit, Probe, StepAside } from '../../path/overloads';
import { bindDisplay, pathOf, viewAt } from '../../store/adapter';
import { isElement, isNode, startsWithPath } from '../nodes';
import { AttributeDisplay, ClassDisplay, TextDisplay, type Transform } from './displays';

/** Options of `bindText`, `bindAttribute` and `bindClass`. */
export interface DisplayOptions<V> {
  /** Turns the value into what is shown. It may refer to the element without keeping it alive. */
  transform?: ((value: V) => unknown) | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

const ONE_NAME = /^\S+$/;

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
  return withPath(showText, store, rest);
}

function showText(store: object, path: unknown, node: Node, options: Options): Binding {
  if (!isNode(node)) rejectTarget(store, path, 'a DOM node');
  if (isScript(node) || isScript(node.parentNode)) {
    fail('UNSAFE', placeOf(store, path), 'the text of a script would run as code; bind another element');
  }
  return bindDisplay(store, path, new TextDisplay(node, transformOf(options)), node, options?.signal);
}

const isScript = (node: Node | null): boolean => (node as Element | null)?.localName === 'script';

/**
 * Sets an attribute to the value at a path. `null` and `undefined` remove it, and so does `false`, unless the attribute
 * has a word for that, as `aria-*` have.
 */
export function bindAttribute<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  element: Element,
  name: string,
  options?: DisplayOptions<PathValue<T, P>>,
): Binding;
/**
 * Sets an attribute to the value of a store or view. `null` and `undefined` remove it, and so does `false`, unless the
 * attribute has a word for that, as `aria-*` have.
 */
export function bindAttribute<T>(
  store: ReadonlyBindable<T>,
  element: Element,
  name: string,
  options?: NoInfer<DisplayOptions<T>>,
): Binding;
// The first signature again, as `Parameters` and the errors of TypeScript 7 go by the last one.
/**
 * Sets an attribute to the value at a path. `null` and `undefined` remove it, and so does `false`, unless the attribute
 * has a word for that, as `aria-*` have.
 */
export function bindAttribute<T, const P extends Path, A extends Misfit<Node> = Fits>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P> | Probe<A>,
  element: Element,
  name: string,
  options?: DisplayOptions<PathValue<T, P>>,
  ...aside: StepAside<A>
): Binding;
export function bindAttribute(store: object, ...rest: unknown[]): Binding {
  return withPath(showAttribute, store, rest);
}

function showAttribute(store: object, path: unknown, element: Element, name: string, options: Options): Binding {
  checkElement(store, path, element, name);
  const place = placeOf(store, path);
  if (/^(on|srcdoc$)/i.test(name)) fail('UNSAFE', place, `the attribute ${name} would run text as code; bind another`);
  const display = new AttributeDisplay(element, transformOf(options), name, place);
  return bindDisplay(store, path, display, element, options?.signal);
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
  return withPath(showClass, store, rest);
}

function showClass(store: object, path: unknown, element: Element, name: string, options: Options): Binding {
  checkElement(store, path, element, name);
  return bindDisplay(store, path, new ClassDisplay(element, transformOf(options), name), element, options?.signal);
}

type Options = DisplayOptions<never> | undefined;

/** Calls `show` with the arguments, and with the empty path if they have none. */
function withPath(show: (store: object, ...rest: never[]) => Binding, store: object, rest: unknown[]): Binding {
  return startsWithPath(rest) ? show(store, ...(rest as never[])) : show(store, '' as never, ...(rest as never[]));
}

function checkElement(store: object, path: unknown, element: Element, name: string): void {
  if (!isElement(element)) rejectTarget(store, path, 'an element');
  demand(typeof name === 'string' && ONE_NAME.test(name), 'one name, without spaces');
}

function rejectTarget(store: object, path: unknown, expected: string): never {
  fail('INVALID_TARGET', placeOf(store, path), `the target must be ${expected}`);
}

function placeOf(store: object, path: unknown): Place {
  return pathOf(viewAt(store, path));
}

function transformOf(options: Options): Transform {
  demand(typeof options !== 'string', 'the path before the element');
  demand(typeof options !== 'function', 'options, as in { transform }');
  if (options?.transform) demandFunction(options.transform, 'transform');
  return (options?.transform || undefined) as Transform;
}
