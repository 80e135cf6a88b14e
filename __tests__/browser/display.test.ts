import { PLACES, usePage } from './harness';

const tab = usePage();
const { run } = tab;

describe.each(PLACES)('in %s', (_, inShadow) => {
  test('text stays text, and null and undefined clear it', async () => {
    await tab.open('<p><b>old</b></p>', { v: '<img src=x>' }, inShadow);
    const result = await run(() => {
      const node = new Text();
      bindText(store, 'v', $('p'));
      bindText(store, 'v', node, { transform: (v) => `[${v}]` });
      const first = [$('p').textContent, $('p').childElementCount];
      return [first, [0, null, false, undefined].map((v) => (store.set('v', v), $('p').textContent)), node.data];
    });
    expect(result).toEqual([['<img src=x>', 0], ['0', '', 'false', ''], '[undefined]']);
  });

  test('attributes and classes follow their value', async () => {
    await tab.open('<p class="kept">', { v: null }, inShadow);
    const result = await run(() => {
      for (const name of ['title', 'aria-busy']) bindAttribute(store, 'v', $('p'), name);
      bindClass(store, 'v', $('p'), 'on');
      return ['a', null, true, false, 0, undefined].map(
        (v) => (store.set('v', v), ['title', 'aria-busy', 'class'].map((name) => $('p').getAttribute(name))),
      );
    });
    expect(result).toEqual([
      ['a', 'a', 'kept on'],
      [null, null, 'kept'],
      ['', 'true', 'kept on'],
      [null, 'false', 'kept'],
      ['0', '0', 'kept'],
      [null, null, 'kept'],
    ]);
  });
});

test('what would run as code throws UNSAFE', async () => {
  await tab.open('<a></a><script></script>', { v: '/safe' });
  const urls = ['javascript:void 0', 'JaVaScRiPt:0', ' \u0001javascript:0', 'java\tscr\nipt\r:0', '\0javascript:0'];
  const result = await run((urls) => {
    const names = ['onclick', 'ONload', 'srcdoc', 'srcDoc'].map((name) =>
      codeOf(() => bindAttribute(store, 'v', $('a'), name)),
    );
    const script = codeOf(() => bindText(store, 'v', $('script')));
    bindAttribute(store, 'v', $('a'), 'href');
    bindAttribute(store, 'v', $('a'), 'title');
    const writes = [...urls, new URL(urls[0])].map((url) => codeOf(() => store.set('v', url)));
    const others = [
      ['formaction', urls[0]],
      ['xlink:href', urls[0]],
      ['values', `/a;${urls[0]}`],
    ].map(([name, url]) => codeOf(() => bindAttribute(new Bindable(url), '', $('a'), name)));
    return {
      codes: [...new Set([...names, script, ...writes, ...others])],
      protocols: [...new Set(urls.map((url) => new URL(url).protocol))],
      attributes: [$('a').getAttribute('href'), $('a').title],
      harmless: codeOf(() => store.set('v', '/search?q=javascript:')),
    };
  }, urls);
  expect(result).toEqual({
    codes: ['UNSAFE'],
    protocols: ['javascript:'],
    attributes: ['/safe', urls[0]],
    harmless: undefined,
  });
});

test('bad targets and names are rejected', async () => {
  await tab.open('<p>', { v: 1 });
  const codes = await run(() =>
    [
      () => bindText(store, 'v', null),
      () => bindAttribute(store, 'v', new Text(), 'id'),
      () => bindClass(store, 'v', $('p'), 'a b'),
    ].map(codeOf),
  );
  expect(codes).toEqual(['INVALID_TARGET', 'INVALID_TARGET', 'INVALID_ARGUMENT']);
});

test('a path that comes after the element is refused', async () => {
  await tab.open('<p>', { v: 1 });
  const codes = await run(() =>
    [
      () => bindText(store, $('p'), 'v'),
      () => bindAttribute(store, $('p'), 'id', 'v'),
      () => bindClass(store, $('p'), 'on', 'v'),
    ].map(codeOf),
  );
  expect(codes).toEqual(Array(3).fill('INVALID_ARGUMENT'));
});
