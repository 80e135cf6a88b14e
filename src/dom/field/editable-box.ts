import type { TextBox } from './text-box';

const NO_BREAK = '\u00a0';

/**
 * The text of an element with `contenteditable="plaintext-only"`. A line break at the very end takes no room, so
 * browsers add a spare one to hold an empty last line open. That one is no part of the text.
 */
export function editableBox(element: Element): TextBox {
  let wasGivenNoBreak = false;
  return {
    element,
    get() {
      const text = textIn(element).replace(/\n$/, '');
      // Where spaces collapse, Firefox and WebKit type no-break spaces to keep them apart.
      const hasStandIns = text.includes(NO_BREAK) && !wasGivenNoBreak && collapsesSpaces(element);
      return hasStandIns ? text.replaceAll(NO_BREAK, ' ') : text;
    },
    set(text) {
      wasGivenNoBreak = (text as string).includes(NO_BREAK);
      element.textContent = text as string;
      if ((text as string).endsWith('\n')) element.append(element.ownerDocument.createElement('br'));
    },
    type: () => 'text',
    hasBadInput: () => false,
    // Typing changes the markup itself, so there is no default to compare with.
    isAltered: () => false,
  };
}

function collapsesSpaces(element: Element): boolean {
  const style = element.ownerDocument.defaultView?.getComputedStyle(element);
  return !/^(pre|pre-wrap|break-spaces)$/.test(style?.whiteSpace ?? '');
}

/** `innerText` would force a layout, and apply `text-transform`. */
function textIn(parent: Node): string {
  let text = '';
  for (const node of parent.childNodes) {
    if (node.nodeType === node.TEXT_NODE) text += node.nodeValue;
    else if (node.nodeName === 'BR') text += '\n';
    else if (node.nodeName !== 'DIV') text += textIn(node);
    else text += `${/[^\n]$/.test(text) ? '\n' : ''}${textIn(node).replace(/\n$/, '')}\n`;
  }
  return text;
}
