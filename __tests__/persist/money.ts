// A class whose content only its serializer can see.

export class Money {
  #cents;

  constructor(cents) {
    this.#cents = cents;
  }

  get cents() {
    return this.#cents;
  }

  set cents(cents) {
    this.#cents = cents;
  }

  toString() {
    return `${this.#cents} cents`;
  }
}

export const moneySerializer = {
  stringify: (value) => JSON.stringify(value, (_, part) => (part instanceof Money ? { money: part.cents } : part)),
  parse: (text) => JSON.parse(text, (_, part) => (part?.money === undefined ? part : new Money(part.money))),
};
