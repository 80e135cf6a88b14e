import { selectControl, tickControl } from './choice-controls';
import type { Control } from './control';
import type { Conversion } from './conversion';
import { editableBox } from './editable-box';
import { fileControl } from './file-control';
import { isCustom, startedAsText, type Custom, type Kind } from './kinds';
import { pickerControl } from './picker-control';
import { customBox, inputBox } from './text-box';
import { textControl } from './text-control';
import { valueControl } from './value-control';

/** The control for an element of this kind. Buttons have none. */
export function controlFor(element: Element, kind: Kind | undefined, conversion: Conversion): Control | undefined {
  const { codec, property } = conversion.options;
  switch (kind) {
    case 'text':
      return isCustom(element)
        ? textControl(customBox(element as Custom), conversion)
        : textControl(inputBox(element as HTMLInputElement), conversion);
    case 'editable':
      return textControl(editableBox(element), conversion);
    case 'checkbox':
    case 'radio':
    case 'toggle':
      return tickControl(element as Custom, kind, conversion);
    case 'select':
      return selectControl(element as HTMLSelectElement, conversion);
    case 'file':
      return fileControl(element as HTMLInputElement, conversion);
    case 'picker':
      return pickerControl(element as Custom, conversion);
    case 'value':
      return codec && !property && startedAsText(element)
        ? textControl(customBox(element as Custom), conversion)
        : valueControl(element as Custom, conversion);
    default:
      return undefined;
  }
}
