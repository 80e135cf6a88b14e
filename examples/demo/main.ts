import { bindField } from 'bindable-ts/dom';
import './actions';
import './detail';
import './server-panel';
import { settings } from './state';
import './table';
import './totals';

bindField(settings, 'theme', document.querySelectorAll('[name=theme]'));
settings.bind('theme', document.documentElement, 'dataset.theme');
