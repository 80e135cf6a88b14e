import type { ControlOptions } from './conversion';
import { isCustom, isTickable, kindOf, peek } from './kinds';
import { isUnready } from './readiness';

/**
 * Sorts out the controls that share a path. Servers put a hidden input behind a checkbox, radio buttons or a multiple
 * select, so that something is sent when nothing is chosen. Such an input is not bound, and keeps its value.
 */
export function groupOf(all: Element[]): {
  bound: Element[];
  options: Pick<ControlOptions, 'isGroup' | 'offText'>;
} {
  const elements = withoutParts(all);
  const hidden = elements.filter(isHiddenInput);
  const others = elements.filter((element) => !isHiddenInput(element));
  const isBacked = hidden.length > 0 && others.some(maySendNothing);
  const bound = isBacked ? others : elements;
  return { bound, options: { isGroup: bound.length > 1, offText: isBacked ? hidden[0].value : undefined } };
}

/** Leaves out the inputs that custom controls have rendered under their own name, for the sake of `FormData`. */
function withoutParts(elements: Element[]): Element[] {
  const hosts = elements.length > 1 ? elements.filter((element) => isCustom(element) && kindOf(element)) : [];
  const parts = new Set(hosts.flatMap((host) => [...host.querySelectorAll('*')]));
  return elements.filter((element) => !parts.has(element));
}

const isHiddenInput = (element: Element): element is HTMLInputElement =>
  element.localName === 'input' && (element as HTMLInputElement).type === 'hidden';

const maySendNothing = (element: Element): boolean =>
  isTickable(kindOf(element)) || peek(element, 'multiple') === true || (!kindOf(element) && isUnready(element));
