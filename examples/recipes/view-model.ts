import { bindable, observe } from 'bindable-ts';

/** An action that says whether it is running, why it failed, and whether it can be run. */
export class Command {
  @bindable accessor busy = false;
  @bindable accessor error = '';

  constructor(
    private readonly action: () => Promise<void>,
    private readonly canRun: () => boolean,
  ) {}

  get enabled(): boolean {
    return !this.busy && this.canRun();
  }

  async run(): Promise<void> {
    if (!this.enabled) return;
    this.busy = true;
    this.error = '';
    try {
      await this.action();
    } catch (error) {
      this.error = error instanceof Error ? error.message : String(error);
    } finally {
      this.busy = false;
    }
  }
}

export class Invitations {
  @bindable accessor guests: string[] = [];
  readonly send: Command;

  constructor(post: (guests: string[]) => Promise<void>) {
    const sendAll = async () => {
      const sent = [...this.guests];
      await post(sent);
      this.guests = this.guests.filter((guest) => !sent.includes(guest));
    };
    this.send = new Command(sendAll, () => this.guests.length > 0);
  }
}

export function bindSending(model: Invitations, button: HTMLButtonElement, alert: HTMLElement): void {
  const send = observe(model.send);
  send.bind('enabled', button, 'disabled', { transform: (enabled) => !enabled });
  send.bind('busy', button, 'textContent', { transform: (busy) => (busy ? 'Sending…' : 'Send') });
  send.bind('error', alert, 'textContent');
  button.onclick = () => model.send.run();
}
