import { launch } from 'puppeteer-core';
import { findBrowser } from '../../../scripts/browsers.cjs';

/** Drives the installed Firefox over WebDriver BiDi. Playwright drives only its own patched build. */
export async function launchFirefox(env) {
  const browser = await launch({
    browser: 'firefox',
    executablePath: findBrowser('firefox'),
    env,
    timeout: 100_000,
    extraPrefsFirefox: {
      // Gives pages TestUtils.gc().
      'dom.testing.testutils.enabled': true,
      // With no cache of whole pages, Back runs the scripts again and restores the form.
      'browser.sessionhistory.max_total_viewers': 0,
      // Autofill and the password manager hold on to the inputs that they have looked at.
      'extensions.formautofill.addresses.supported': 'off',
      'extensions.formautofill.creditCards.supported': 'off',
      'extensions.formautofill.addresses.enabled': false,
      'extensions.formautofill.creditCards.enabled': false,
      'signon.usernameOnlyForm.enabled': false,
      // A new process for each page would cost more than the test.
      'fission.autostart': false,
      'dom.ipc.processPrelaunch.enabled': false,
    },
  });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    async keys(steps) {
      for (const [direction, key] of steps) await page.keyboard[direction](key === 'Space' ? ' ' : key);
    },
    click: (x, y) => page.mouse.click(x, y),
    close: () => browser.close(),
  };
}
