// Typed settings that persist. In a browser, leave out `storage` to use localStorage.

import { mkdtempSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setting, type Setting, type TextStorage } from 'bindable-ts/persist';

interface Settings {
  theme: 'light' | 'dark';
  editor: { fontSize: number };
  lastOpened: Date | null;
}

const folder = mkdtempSync(join(tmpdir(), 'app-settings-'));
const files: TextStorage = {
  getItem: (key) => (existsSync(join(folder, key)) ? readFileSync(join(folder, key), 'utf8') : null),
  setItem: (key, text) => writeFileSync(join(folder, key), text),
  removeItem: (key) => rmSync(join(folder, key), { force: true }),
};

function openSettings(): Setting<Settings> {
  return setting<Settings>(
    'settings.json',
    { theme: 'light', editor: { fontSize: 14 }, lastOpened: null },
    { storage: files },
  );
}
const summary = (settings: Setting<Settings>): string => `${settings.get('theme')}, ${settings.get('editor.fontSize')}`;

const first = openSettings();
console.log(`first run: ${summary(first)}`);
first.set('theme', 'dark');
first.set('editor.fontSize', 16);
first.set('lastOpened', new Date('2030-01-01'));
first.unsubscribe();

const second = openSettings();
console.log(`second run: ${summary(second)}, opened ${second.get('lastOpened')?.toISOString().slice(0, 10)}`);
await second.reset();
console.log(`after reset: ${summary(second)}`);
rmSync(folder, { recursive: true });
