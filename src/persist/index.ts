export { persist, setting, type Persistence, type Setting } from './persist';
export type { PersistOptions, Serializer, TextStorage } from './options';
export { indexedDbStorage } from './storage/indexeddb';
