// A web component that binds in its constructor, and never unbinds: the store holds its parts weakly.

import { bindList, bindText } from 'bindable-ts/dom';
import { euros, find, stamp } from './page';
import { profile, type Profile } from './profile';

class ShopCard extends HTMLElement {
  constructor() {
    super();
    const root = this.attachShadow({ mode: 'open' });
    root.append(stamp(find<HTMLTemplateElement>('#card')));

    profile.bind('name', find('h3', root), 'textContent');
    profile.bind('contact.email', find('.email', root), 'textContent');
    profile.bind('colour', find('.initial', root), 'style.backgroundColor');
    bindText(profile, 'name', find('.initial', root), { transform: (name) => [...name][0] });
    bindText(profile, '', find('.terms', root), { transform: terms });
    bindList(profile, 'services', find('ul', root), {
      key: (service) => service,
      render(service) {
        const item = document.createElement('li');
        bindText(service, '', item);
        return item;
      },
    });
  }
}

function terms({ opened, freeFrom }: Profile): string {
  const since = opened && `Since ${opened.getFullYear()}`;
  const delivery = freeFrom !== null && `Free delivery from ${euros.format(freeFrom)}`;
  return [since, delivery].filter(Boolean).join(' · ');
}

customElements.define('shop-card', ShopCard);

const cards = find('#cards');
find('#add-card').addEventListener('click', () => cards.append(new ShopCard()));
find('#remove-card').addEventListener('click', () => cards.lastElementChild?.remove());
