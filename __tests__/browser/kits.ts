// Vaadin, Ionic and UI5, each as the script of a page. None of them may reach past the page's own server.

import { join } from 'node:path';
import { ROOT } from '../support/shell';

const each = (names, line) => names.split(' ').map(line).join('\n');

export const VAADIN = each('text-field number-field combo-box date-picker', (name) => `import '@vaadin/${name}';`);

export const IONIC = `
  import { initialize } from '@ionic/core/components';
  initialize({ animated: false });
  ${each(
    'input checkbox toggle radio radio-group select select-option range segment segment-button',
    (name, at) =>
      `import { defineCustomElement as define${at} } from '@ionic/core/components/ion-${name}.js'; define${at}();`,
  )}`;

// UI5 fetches its fonts and its English locale data from a CDN, unless it is told otherwise.
export const UI5 = `
  import { registerLocaleDataLoader } from '@ui5/webcomponents-base/dist/asset-registries/LocaleData.js';
  import { setDefaultFontLoading } from '@ui5/webcomponents-base/dist/config/Fonts.js';
  import english from '@ui5/webcomponents-localization/dist/generated/assets/cldr/en.json';
  setDefaultFontLoading(false);
  registerLocaleDataLoader('en', async () => english);
  ${each(
    'Input CheckBox Switch RadioButton Select Option StepInput Slider DatePicker',
    (name) => `import '@ui5/webcomponents/dist/${name}.js';`,
  )}`;

/** The bundler's options for these scripts. */
export const KIT_OPTIONS = {
  // Vaadin would report its use to its makers.
  alias: {
    '@vaadin/vaadin-usage-statistics/vaadin-usage-statistics.js': join(ROOT, '__tests__/browser/no-statistics.js'),
  },
  // The script runs in the head, and the kits need a body as they load.
  banner: { js: "document.write('<body>');" },
  minify: true,
};
