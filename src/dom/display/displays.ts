// What puts a value on a node. These are objects with a setter and not closures, which take three times the memory.

import { fail, type Place } from '../../errors';
import type { Display } from '../../store/adapter';

export type Transform = ((value: unknown) => unknown) | undefined;

/** Attributes that are never followed as a URL, and so may say anything. */
const PROSE = /^(aria-.*|data-.*|alt|class|id|label|name|placeholder|title|value)$/;
/** Attributes whose value is the word `true` or `false`, and not their presence. */
const SPELLED_OUT = /^(aria-.*|contenteditable|draggable|spellcheck)$/;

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
  private readonly isSpelledOut: boolean;
  private readonly isProse: boolean;

  constructor(
    element: Element,
    transform: Transform,
    private readonly name: string,
    private readonly place: Place,
  ) {
    super(element, transform);
    this.isSpelledOut = SPELLED_OUT.test(name.toLowerCase());
    this.isProse = PROSE.test(name.toLowerCase());
  }

  protected show(value: unknown): void {
    const { target, name, isSpelledOut } = this;
    if (value === null || value === undefined || (value === false && !isSpelledOut))
      return target.removeAttribute(name);
    const text = value === true && !isSpelledOut ? '' : String(value);
    if (!this.isProse) rejectScriptUrl(text, name.toLowerCase(), this.place);
    target.setAttribute(name, text);
  }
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
