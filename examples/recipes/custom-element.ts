import { Bindable, scope, type Binding } from 'bindable-ts';
import { bindField, bindText } from 'bindable-ts/dom';

export const user = new Bindable({ name: 'Ada' });

class NameCard extends HTMLElement {
  #input = document.createElement('input');
  #greeting = document.createElement('p');
  #bindings: Binding | undefined;

  constructor() {
    super();
    this.attachShadow({ mode: 'open' }).append(this.#input, this.#greeting);
  }

  connectedCallback() {
    const bind = () => {
      bindField(user, 'name', this.#input);
      bindText(user, 'name', this.#greeting, { transform: (name) => `Hello, ${name}` });
    };
    // Detached, or the scope of the code that inserts the element would end it.
    this.#bindings = scope(bind, { detached: true });
  }

  disconnectedCallback() {
    this.#bindings?.unsubscribe();
  }
}

customElements.define('name-card', NameCard);
