import { isSameList, type Control } from './control';
import type { Conversion } from './conversion';

/** Writes an array of Files if the input is `multiple` or the model holds an array, and otherwise one File. */
export function fileControl(input: HTMLInputElement, conversion: Conversion): Control {
  const chosen = (): File[] => [...(input.files ?? [])];
  return {
    state: chosen,
    isAltered: () => chosen().length > 0,
    read() {
      const files = chosen();
      const isList = input.multiple || conversion.isList;
      if (!files.length) return isList && !('empty' in conversion.options) ? [] : conversion.empty;
      return isList ? files : files[0];
    },
    show(value) {
      conversion.learn(value);
      // Goes by the tag, so that files of another window pass too.
      const files = [value].flat().filter((item) => Object.prototype.toString.call(item) === '[object File]') as File[];
      if (isSameList(files, chosen())) return;
      // jsdom has no DataTransfer, and so no way to show a file. The input must not go on showing another.
      const { DataTransfer } = input.ownerDocument.defaultView ?? globalThis;
      if (!files.length || !DataTransfer) return void (input.value = '');
      const transfer = new DataTransfer();
      for (const file of files) transfer.items.add(file);
      input.files = transfer.files;
    },
  };
}
