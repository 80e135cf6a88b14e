import { readdirSync } from 'node:fs';
import { compilers, errorsIn, fixture, serviceFor } from './compiler';

const SCRATCH = fixture('scratch.ts');
const PRELUDE = `import { Bindable } from 'bindable-ts';
declare const user: Bindable<{ name: string; address?: { city: string; zip: number }; rows: { label: string }[] }>;
declare const label: { text: string; style: { color: string }; readonly id: string };
`;

describe.each(compilers)('on TypeScript %s', (_, ts) => {
  const names = readdirSync(fixture(''));
  const service = serviceFor(ts, names.map(fixture));
  const scratch = (code) => serviceFor(ts, [SCRATCH], { [SCRATCH]: PRELUDE + code });

  test.each(names)('%s compiles, but for the lines marked as errors', (name) => {
    expect(errorsIn(ts, service, fixture(name))).toEqual([]);
  });

  test('the built declarations compile', () => {
    const files = service
      .getProgram()
      .getSourceFiles()
      .map((file) => file.fileName);
    const built = files.filter((file) => file.includes('/dist/cjs/') && !file.includes('/node_modules/'));
    expect(built.length).toBeGreaterThan(2);
    expect(built.flatMap((file) => errorsIn(ts, service, file))).toEqual([]);
  });

  test('an error shows the valid keys, or the reason', () => {
    const cases = [
      [`user.get('address.cty');`, /"address\.city" \| "address\.zip"/],
      [`user.set('adress.city', '');`, /"name" \| "address" \| "rows"|"address" \| "name" \| "rows"/],
      [`user.get(['address', 'cty']);`, /"city" \| "zip"/],
      [`user.bind('rows.0.lable', () => {});`, /"rows\.0\.label"/],
      [`user.bind('name', label, 'style.colour');`, /"style\.color"/],
      [`user.bind('name', label, 'id');`, /readonly/],
      [`user.bind('address.zip', label, 'text');`, /add a transform/],
    ];
    const errors = errorsIn(ts, scratch(cases.map(([code]) => code).join('\n')), SCRATCH);
    expect(errors).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
  });

  test.each([
    [`user.get('|')`, ['address', 'name', 'rows']],
    [`user.set('address.|')`, ['address.city', 'address.zip']],
    [`user.at('address.c|')`, ['address.city', 'address.zip']],
    [`user.bind('rows.3.|')`, ['rows.3.label']],
    [`user.bind('name', label, 'style.|')`, ['style.color']],
    [`user.get(['address', '|'])`, ['city', 'zip']],
  ])('the editor completes %s', (code, expected) => {
    const position = PRELUDE.length + code.indexOf('|');
    const { entries } = scratch(code.replace('|', '')).getCompletionsAtPosition(SCRATCH, position, {});
    expect(
      entries
        .map((entry) => entry.name)
        .filter(Boolean)
        .sort(),
    ).toEqual(expected);
  });

  test('a library can publish wrappers of the functions that take a path', () => {
    const code = `import { getPath, setPath } from 'bindable-ts';
      import { bindField, bindText } from 'bindable-ts/dom';
      import { useBindable } from 'bindable-ts/react';
      import { bindTo, into, toObservable } from 'bindable-ts/rxjs';
      declare function logged<A extends unknown[], R>(fn: (...parameters: A) => R): (...parameters: A) => R;
      export const core = [logged(getPath), logged(setPath), logged(useBindable)] as const;
      export const dom = [logged(bindField), logged(bindText)] as const;
      export const rxjs = [logged(bindTo), logged(into), logged(toObservable)] as const;`;
    const library = serviceFor(ts, [SCRATCH], { [SCRATCH]: code }, { declaration: true });
    expect(errorsIn(ts, library, SCRATCH)).toEqual([]);
  });

  test('twenty calls over large types take under 100,000 instantiations', () => {
    const alone = serviceFor(ts, [fixture('large.ts')]);
    expect(errorsIn(ts, alone, fixture('large.ts'))).toEqual([]);
    const count = alone.getProgram().getInstantiationCount();
    if (process.env.SHOW_FIGURES) console.log(ts.version, count);
    expect(count).toBeGreaterThan(1000);
    expect(count).toBeLessThan(100_000);
  });
});
