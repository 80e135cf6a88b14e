// A Lit element. It renders again when a store that it read changes, and `field` binds its inputs.

import { field, Tracked } from 'bindable-ts/lit';
import { html, LitElement, type TemplateResult } from 'lit';
import { counted } from './page';
import { products, settings, unsent } from './state';
import { sync } from './sync';

class ServerPanel extends Tracked(LitElement) {
  // It has no shadow root, and so shares the page's styles.
  override createRenderRoot(): HTMLElement {
    return this;
  }

  override render(): TemplateResult {
    const error = sync.error.value as Error | undefined;
    const waiting = unsent.count.value ? `${counted(unsent.count.value, 'row')} to send` : '';
    const status = error
      ? `${error.message} ${waiting}`
      : waiting || (products.count.value ? 'Up to date' : 'Loading…');
    return html`
      <fieldset class="segments">
        <legend>Server</legend>
        ${['normal', 'slow', 'failing'].map(
          (mode) =>
            html`<label><input type="radio" name="server" value=${mode} ${field(settings, 'server')} />${mode}</label>`,
        )}
      </fieldset>
      <p role="status" ?data-failed=${!!error} ?data-loading=${sync.loading.value}>${status}</p>
      <button type="button" @click=${sync.reload}>${error ? 'Retry' : 'Refresh'}</button>
    `;
  }
}

customElements.define('server-panel', ServerPanel);
