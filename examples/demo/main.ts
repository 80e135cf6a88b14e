import { bindField } from 'bindable-ts/dom';
import './detail';
import './server-panel';
import { settings } from './state';
import './table';

bindField(settings, 'theme', document.querySelectorAll('[name=theme]'));
settings.bind('theme', document.documentElement, 'dataset.theme');
