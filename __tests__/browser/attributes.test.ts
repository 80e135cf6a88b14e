import { usePage } from './harness';

const tab = usePage();
const { run } = tab;

test('an attribute that has words for yes and no gets them', async () => {
  await tab.open('<input><x-tag></x-tag><math><mo></mo></math>', { v: false });
  const result = await run(() => {
    const names = ['writingSuggestions', 'spellcheck', 'draggable', 'autocorrect', 'autocapitalize', 'autocomplete'];
    const bound = [...names, 'translate', 'hidden'].map((name) => [$('input'), name]);
    bound.push([$('mo'), 'accent'], [$('x-tag'), 'accent']);
    for (const [element, name] of bound) bindAttribute(store, 'v', element, name);
    const look = () => [$('input').translate, ...bound.map(([element, name]) => element.getAttribute(name))];
    return [look(), (store.set('v', true), look()), (store.set('v', null), look())];
  });
  expect(result).toEqual([
    [false, 'false', 'false', 'false', 'off', 'off', 'off', 'no', null, 'false', null],
    [true, 'true', 'true', 'true', 'on', 'on', 'on', 'yes', '', 'true', ''],
    [true, ...Array(10).fill(null)],
  ]);
});

test('a prefix has the namespace that markup would give it', async () => {
  await tab.open('<svg><use /></svg><p></p>', { v: '#a' });
  const result = await run(() => {
    const xml = new DOMParser().parseFromString('<a xmlns:my="urn:my"><b/></a>', 'text/xml').querySelector('b');
    const bound = [
      [$('use'), 'xlink:href'],
      [$('use'), 'xml:lang'],
      [$('use'), 'x-on:click'],
      [$('p'), 'xml:lang'],
      [xml, 'my:note'],
    ];
    for (const [element, name] of bound) bindAttribute(store, 'v', element, name);
    store.set('v', '#b');
    const namespaces = bound.map(([element, name]) => element.getAttributeNode(name).namespaceURI);
    return [namespaces, $('use').href.baseVal, (store.set('v', null), $('use').attributes.length)];
  });
  expect(result).toEqual([
    ['http://www.w3.org/1999/xlink', 'http://www.w3.org/XML/1998/namespace', null, null, 'urn:my'],
    '#b',
    0,
  ]);
});

test('the text of an SVG script is refused, whatever its prefix', async () => {
  await tab.open('<svg><script type="text/plain">0</script></svg>', { v: 1 });
  const codes = await run(() => {
    const prefixed = document.createElementNS($('svg').namespaceURI, 'svg:script');
    const nodes = [$('script'), $('script').firstChild, prefixed, prefixed.appendChild(new Text())];
    return nodes.map((node) => codeOf(() => bindText(store, 'v', node)));
  });
  expect(codes).toEqual(Array(4).fill('UNSAFE'));
});

test('a trusted URL reaches its attribute under Trusted Types, unless it is a script', async () => {
  await tab.open();
  const result = await run(() => {
    const rule = { httpEquiv: 'Content-Security-Policy', content: "require-trusted-types-for 'script'" };
    document.head.append(Object.assign(document.createElement('meta'), rule));
    const policy = trustedTypes.createPolicy('own', { createScriptURL: (url) => url });
    const [url, object] = [new Bindable(policy.createScriptURL('/a.pdf')), document.createElement('object')];
    bindAttribute(url, object, 'data');
    return [codeOf(() => url.update(policy.createScriptURL('javascript:0'))), object.getAttribute('data')];
  });
  expect(result).toEqual(['UNSAFE', '/a.pdf']);
});

test('bindWhen takes a store with no path', async () => {
  await tab.open('', null);
  const result = await run(() => {
    const render = (user) => Object.assign(document.createElement('b'), { textContent: user.get('name') });
    bindWhen(store, root, { render, otherwise: () => document.createElement('i') });
    const pages = [root.innerHTML, (store.update({ name: 'Ada' }), root.innerHTML)];
    return [pages, codeOf(() => bindWhen(store, null, { render })), codeOf(() => bindWhen(store, root))];
  });
  expect(result).toEqual([['<i></i>', '<b>Ada</b>'], 'INVALID_TARGET', 'INVALID_ARGUMENT']);
});
