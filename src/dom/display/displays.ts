// What puts a value on a node. These are objects with a setter and not closures, which take three times the memory.

import { fail, type Place } from '../../errors';
import { isObject } from '../../path/access';
import type { Display } from '../../store/adapter';
import { member } from '../nodes';

export type Transform = ((value: unknown) => unknown) | undefined;

/** Attributes that are never followed as a URL, and so may say anything. */
const PROSE = /^(aria-.*|data-.*|alt|class|id|label|name|placeholder|title|value)$/;
/** Attributes that say yes or no by a word, and not by their presence. Without them an element has a default, or inherits. */
const TRUE_OR_FALSE = /^(aria-.*|contenteditable|draggable|spellcheck|writingsuggestions)$/;
const ON_OR_OFF = /^auto(capitalize|complete|correct)$/;
/** The same in SVG and MathML. A custom element may well use these names for their presence. */
const FOREIGN_TRUE_OR_FALSE =
  /^(accent|accentunder|displaystyle|fence|focusable|largeop|movablelimits|preservealpha|separator|stretchy|symmetric)$/;

const HTML = 'http://www.w3.org/1999/xhtml';
const NAMESPACES: Record<string, string> = {
  xlink: 'http://www.w3.org/1999/xlink',
  xml: 'http://www.w3.org/XML/1998/namespace',
  xmlns: 'http://www.w3.org/2000/xmlns/',
};

abstract class NodeDisplay<N extends Node> implements Display {
  declare protected readonly target: N;
  declare private readonly transform: Transform;

  constructor(target: N, transform: Transform) {
    this.target = target;
    this.transform = transform;
  }

  set shown(value: unknown) {
    const { transform } = this;
    this.show(transform ? transform(value) : value);
  }

  protected abstract show(value: unknown): void;
}

export class TextDisplay extends NodeDisplay<Node> {
  protected show(value: unknown): void {
    const { target } = this;
    const text = String(value ?? '');
    const only = target.firstChild;
    // Changing a text node is cheaper than replacing it.
    if (only && !only.nextSibling && only.nodeType === only.TEXT_NODE && text) only.nodeValue = text;
    else target.textContent = text;
  }
}

export class ClassDisplay extends NodeDisplay<Element> {
  constructor(
    element: Element,
    transform: Transform,
    private readonly name: string,
  ) {
    super(element, transform);
  }

  protected show(value: unknown): void {
    // The browser makes `classList` on first use, and most rows of a table never need it.
    if (value || this.target.className !== '') this.target.classList.toggle(this.name, !!value);
  }
}

export class AttributeDisplay extends NodeDisplay<Element> {
  private readonly words: Words | undefined;
  private readonly namespace: string | null;
  private readonly isProse: boolean;

  constructor(
    element: Element,
    transform: Transform,
    private readonly name: string,
    private readonly place: Place,
  ) {
    super(element, transform);
    this.words = wordsFor(element, name.toLowerCase());
    this.namespace = namespaceOf(element, name);
    this.isProse = PROSE.test(name.toLowerCase());
  }

  protected show(value: unknown): void {
    const { target, name, namespace } = this;
    if (typeof value === 'boolean') value = this.words?.[+value] ?? (value ? '' : null);
    if (value === null || value === undefined) return target.removeAttribute(name);
    const text = String(value);
    if (!this.isProse) rejectScriptUrl(text, name.toLowerCase(), this.place);
    // Under Trusted Types the browser takes only the object that a policy has made, and not its text.
    const content = isTrusted(value) ? (value as string) : text;
    if (namespace) target.setAttributeNS(namespace, name, content);
    else target.setAttribute(name, content);
  }
}

type Words = readonly [no: string, yes: string];

function wordsFor(element: Element, name: string): Words | undefined {
  if (TRUE_OR_FALSE.test(name) || (FOREIGN_TRUE_OR_FALSE.test(name) && !isHtml(element))) return ['false', 'true'];
  if (ON_OR_OFF.test(name)) return ['off', 'on'];
  return name === 'translate' ? ['no', 'yes'] : undefined;
}

const isHtml = (element: Element): boolean => member(element, 'namespaceURI') === HTML;

/** The namespace that markup would give the attribute. In an HTML page, a prefix means nothing on an HTML element. */
function namespaceOf(element: Element, name: string): string | null {
  const prefix = /^([^:]+):./.exec(name)?.[1];
  if (!prefix || (isHtml(element) && member(element, 'ownerDocument').contentType === 'text/html')) return null;
  return Object.hasOwn(NAMESPACES, prefix) ? NAMESPACES[prefix] : element.lookupNamespaceURI(prefix);
}

const isTrusted = (value: unknown): boolean =>
  isObject(value) && Object.prototype.toString.call(value).startsWith('[object Trusted');

function rejectScriptUrl(text: string, name: string, place: Place): void {
  // URL parsers drop tabs and line breaks anywhere, and control characters and spaces in front. An SVG animation
  // takes a list of URLs.
  for (const url of name === 'values' ? text.split(';') : [text]) {
    if (/^[\0- ]*javascript:/i.test(url.replace(/[\t\n\r]/g, ''))) {
      fail('UNSAFE', place, `a javascript: URL in ${name} would run as code; use another scheme`);
    }
  }
}
