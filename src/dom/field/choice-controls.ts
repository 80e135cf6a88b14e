import { isNothing, type Control } from './control';
import type { Conversion } from './conversion';
import { isCustom, peek, type Custom, type Kind } from './kinds';

/** A checkbox, a switch or a radio button, native or custom. */
export function tickControl(element: Custom, kind: Kind, conversion: Conversion): Control {
  const property = 'checked' in element ? 'checked' : 'selected';
  const isTicked = (): boolean => !!peek(element, property);
  const ownText = (): string => String(peek(element, 'value') ?? element.getAttribute('value') ?? 'on');
  let shown = false;

  /** What a tick stands for: the one choice of a group, a member of an array, one of two values, or `true`. */
  function meaning(): 'choice' | 'member' | 'either' | 'flag' {
    const { codec, isGroup, offText } = conversion.options;
    if (kind === 'radio') return 'choice';
    if (conversion.isList) return 'member';
    if (kind === 'toggle' && actsAsRadio()) return 'choice';
    if (isGroup && conversion.type !== 'boolean') return 'member';
    return codec || (offText !== undefined && conversion.isKnown && conversion.type !== 'boolean') ? 'either' : 'flag';
  }

  /** Several values to choose from, and a model that holds one, make a radio button. */
  function actsAsRadio(): boolean {
    const { codec, isGroup, offText } = conversion.options;
    if (ownText() === 'on' || ownText() === '') return false;
    const isOneOfMany = isGroup || namesakesOf(element).filter(isCustom).length > 1;
    if (conversion.type === 'boolean') return isOneOfMany && /^(true|false)$/.test(ownText());
    return isOneOfMany || (conversion.isKnown && !codec && offText === undefined);
  }

  function offValue(): unknown {
    const { offText = '' } = conversion.options;
    if ('empty' in conversion.options) return conversion.empty;
    try {
      return conversion.parse(offText);
    } catch {
      return conversion.type === 'boolean' ? false : null;
    }
  }

  function onValue(): unknown {
    const value = conversion.parse(ownText());
    // A box with no value of its own says 'on', which a codec for booleans does not know.
    const isUnknown = ownText() === 'on' && conversion.format(value) === conversion.format(offValue());
    return isUnknown ? conversion.parse('true') : value;
  }

  function ticks(value: unknown): boolean {
    const text = (): string => conversion.format(value);
    switch (meaning()) {
      case 'choice':
        return text() === conversion.respell(ownText());
      case 'member':
        return conversion.texts(value).has(conversion.respell(ownText()));
      case 'either':
        try {
          return !isNothing(value) && (text() === ownText() || text() === conversion.format(onValue()));
        } catch {
          // The codec refuses the box's value, and says so when the box is ticked.
          return false;
        }
      default:
        return !!value;
    }
  }

  return {
    state: () => [isTicked()],
    hasTaken: () => isTicked() === shown,
    // A radio button that has lost its tick has nothing to say: the one that got it has.
    isAltered: () => isTicked() !== isTickedByDefault(element, property) && (isTicked() || meaning() !== 'choice'),
    showing() {
      const role = meaning();
      if (role !== 'choice' && role !== 'member') return () => true;
      return (choice) => isTicked() && ticks(role === 'member' ? [choice] : choice);
    },
    read(stored) {
      switch (meaning()) {
        case 'choice':
          return isTicked() ? conversion.choose(ownText(), stored) : stored;
        case 'member':
          return conversion.withMembers(stored, [[ownText(), isTicked()]]);
        case 'either':
          return isTicked() === ticks(stored) ? stored : isTicked() ? onValue() : offValue();
        default:
          return isTicked();
      }
    },
    show(value) {
      conversion.learn(value);
      // The other boxes of the group change the list too.
      if (conversion.isList) conversion.noteOrder(value);
      element[property] = shown = ticks(value);
    },
  };
}

function isTickedByDefault(element: Element, property: string): boolean {
  // A custom element may start ticked, with no attribute to say so. Only a form control is known not to.
  const isKnown = !isCustom(element) || 'defaultChecked' in element || 'form' in element;
  return isKnown ? element.hasAttribute(property) : !!peek(element, property);
}

/** The elements in the same tree that have the same name, the element itself among them. */
export function namesakesOf(element: Element): Element[] {
  const name = element.getAttribute('name');
  if (!name) return [element];
  const named = (element.getRootNode() as ParentNode).querySelectorAll('[name]');
  return [...named].filter((other) => other.getAttribute('name') === name);
}

export function selectControl(select: HTMLSelectElement, conversion: Conversion): Control {
  const chosen = (): string[] => [...select.options].flatMap((option) => (option.selected ? [option.value] : []));
  return {
    state: chosen,
    isAltered() {
      const options = [...select.options];
      const defaults = options.filter((option) => option.defaultSelected);
      if (select.multiple) return options.some((option) => option.selected !== option.defaultSelected);
      const first = select.size > 1 ? undefined : options.find((option) => !option.matches(':disabled'));
      return select.selectedIndex >= 0 && options[select.selectedIndex] !== (defaults.at(-1) ?? first);
    },
    showing() {
      const texts = new Set(chosen().flatMap((text) => [text, conversion.respell(text)]));
      return (choice) => texts.has(conversion.format(choice));
    },
    read(stored) {
      if (!select.multiple) return select.selectedIndex < 0 ? stored : conversion.choose(select.value, stored);
      return conversion.withMembers(
        stored,
        [...select.options].map((option) => [option.value, option.selected]),
      );
    },
    show(value) {
      conversion.learn(value);
      if (!select.multiple) {
        select.value = conversion.format(value);
        if (select.selectedIndex >= 0) return;
        const text = conversion.findText(
          value,
          [...select.options].map((option) => option.value),
        );
        if (text !== undefined) select.value = text;
        return;
      }
      const texts = conversion.texts(value);
      for (const option of select.options) option.selected = texts.has(conversion.respell(option.value));
    },
  };
}
