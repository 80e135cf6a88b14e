import type { TextBox } from './text-box';

/**
 * The text of an element with `contenteditable="plaintext-only"`. A line break at the very end takes no room, so
 * browsers add a spare one to hold an empty last line open. That one is no part of the text.
 */
export function editableBox(element: Element): TextBox {
  return {
    element,
    get: () => textIn(element).replace(/\n$/, ''),
    set(text) {
      element.textContent = text as string;
      if ((text as string).endsWith('\n')) element.append(element.ownerDocument.createElement('br'));
    },
    type: () => 'text',
    hasBadInput: () => false,
    // Typing changes the markup itself, so there is no default to compare with.
    isAltered: () => false,
  };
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
