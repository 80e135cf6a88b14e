export { persist, setting, type Persistence, type Setting } from './persist';
export { plainSetting, type PlainSetting, type PlainSettingOptions } from './plain-setting';
export type { PersistOptions, Serializer, TextStorage } from './options';
export { indexedDbStorage } from './storage/indexeddb';
