import { isCustom } from '../field/kinds';
import { isElement, member, watchTree } from '../nodes';

const ATTRIBUTES = ['name', 'type', 'disabled', 'contenteditable', 'form', 'multiple'];
const CONSTRAINTS = ['required', 'readonly', 'min', 'max', 'step', 'pattern', 'minlength', 'maxlength'];
const CONTROLS = '[name],input,select,textarea,[contenteditable]';

/** Notices when a form's controls come, go or change. A new message or counter beside a control is no such change. */
export class ControlWatch {
  private readonly observer: MutationObserver;
  private count: number = 0;

  /** `onChange` gets the controls whose constraints have changed, or nothing if more than that has. */
  constructor(
    private readonly form: HTMLFormElement,
    private readonly onChange: (constrained?: Element[]) => void,
  ) {
    this.observer = watchTree(form, [...ATTRIBUTES, ...CONSTRAINTS], (records) => this.hear(records));
  }

  /** Reports at once what would be reported in a microtask. */
  flush(): void {
    this.hear(this.observer.takeRecords());
  }

  private hear(records: MutationRecord[]): void {
    const constrained = records.filter(({ attributeName }) => CONSTRAINTS.includes(attributeName!));
    if (records.some(concernsControls)) this.onChange();
    else if (constrained.length) this.onChange(constrained.map(({ target }) => target as Element));
  }

  /** Whether a control outside the form, which no observer sees, may have come or gone since this was last asked. */
  hasNewCount(): boolean {
    const last = this.count;
    this.count = member(this.form, 'hasAttribute')('id') ? member(this.form, 'elements').length : 0;
    return this.count !== last;
  }

  stop(): void {
    this.observer.disconnect();
  }
}

function concernsControls({ attributeName, target, addedNodes, removedNodes }: MutationRecord): boolean {
  // A submit button is often disabled and enabled while someone types.
  if (attributeName === 'disabled') return !/^(submit|reset|button)$/.test((target as HTMLInputElement).type);
  if (attributeName) return ATTRIBUTES.includes(attributeName);
  return [...addedNodes, ...removedNodes].some(mayHoldControls);
}

function mayHoldControls(node: Node): boolean {
  if (!isElement(node) || member(node, 'localName') === 'form') return false;
  return [node, ...node.querySelectorAll('*')].some((element) => isCustom(element) || element.matches(CONTROLS));
}
