// A Lit element. It renders again when a store that it read changes, and `field` binds its inputs.

import { field, Tracked } from 'bindable-ts/lit';
import { html, LitElement, type TemplateResult } from 'lit';
import { show } from './actions';
import { counted, numbered } from './page';
import type { Id } from './product';
import { products, settings } from './state';
import { poll, refresh, server, unsentEdits } from './sync';

function refusedIds(): Id[] {
  const ids = new Set(unsentEdits.value.map(({ key }): Id => key));
  return [...ids].filter((id) => server.stateOf(id).value.errors);
}

function statusOf(error: Error | undefined, refused: number): string {
  const waiting = server.unsent.value - refused;
  const counts = [waiting && `${counted(waiting, 'row')} to send`, refused && `${counted(refused, 'row')} refused`];
  const news = `${error?.message ?? ''} ${counts.filter(Boolean).join(', ')}`.trim();
  return news || (server.loading.value || !products.count.value ? 'Loading…' : 'Up to date');
}

function showButton(id: Id): TemplateResult {
  return html`<button type="button" id="show-refused" @click=${() => show(id)}>Show ${numbered(id)}</button>`;
}

class ServerPanel extends Tracked(LitElement) {
  // It has no shadow root, and so shares the page's styles.
  override createRenderRoot(): HTMLElement {
    return this;
  }

  override render(): TemplateResult {
    const error = (server.error.value ?? poll.error.value) as Error | undefined;
    const refused = refusedIds();
    const status = statusOf(error, refused.length);
    const isLoading = server.loading.value || poll.loading.value;
    return html`
      <fieldset class="segments">
        <legend>Server</legend>
        ${['normal', 'slow', 'failing'].map(
          (mode) =>
            html`<label><input type="radio" name="server" value=${mode} ${field(settings, 'server')} />${mode}</label>`,
        )}
      </fieldset>
      <p role="status" ?data-failed=${!!error || refused.length > 0} ?data-loading=${isLoading}>${status}</p>
      ${refused.length ? showButton(refused[0]) : null}
      <button type="button" @click=${refresh}>${error ? 'Retry' : 'Refresh'}</button>
    `;
  }
}

customElements.define('server-panel', ServerPanel);
