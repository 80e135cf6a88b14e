// An existing class that reports which property changed, with no change to the class.

import { observe } from 'bindable-ts';

class Settings {
  theme = 'light';
  #volume = 5;

  get volume(): number {
    return this.#volume;
  }

  set volume(level: number) {
    this.#volume = Math.min(level, 10);
  }
}

const settings = new Settings();
observe(settings).onChange((changes) => {
  for (const { path, previous, value } of changes) console.log(`${path.join('.')}: ${previous} → ${value}`);
});

settings.theme = 'dark';
settings.volume = 11;
