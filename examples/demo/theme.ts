// A setting that survives a reload and follows other tabs.

import { bindField } from 'bindable-ts/dom';
import { setting } from 'bindable-ts/persist';
import { find } from './page';

const theme = setting<'system' | 'light' | 'dark'>('demo-theme', 'system');

bindField(theme, '', find('#theme').querySelectorAll('input'));
theme.bind('', document.documentElement, 'dataset.theme');
