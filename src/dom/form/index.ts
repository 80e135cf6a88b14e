export { bindForm, type FormBinding, type FormOptions } from './bind-form';
