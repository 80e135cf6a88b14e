import { LIBRARY, PLACES, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  window.log = [];
  window.make = (tag = 'p') => document.createElement(tag);
  window.watch = (element, options) =>
    whileConnected(element, () => {
      log.push('start');
      bindText(store, 'text', element.appendChild(make('span')));
      return () => log.push('end');
    }, options);
  window.shadow = (mode = 'closed', parent = document.body) => parent.appendChild(make('div')).attachShadow({ mode });
  // Resolves once the next frame has been drawn.
  window.frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));`);
const { run } = tab;
const open = (html = '<p></p><div></div>', inShadow = false) => tab.open(html, { text: 'a' }, inShadow);
const logged = (text) => tab.until((text) => log.join() === text, text);

describe.each(PLACES)('in %s', (_, inShadow) => {
  beforeEach(() => open(undefined, inShadow));

  test('setup runs at once, its bindings end when the element leaves, and it runs again on return', async () => {
    const seen = await run(async () => {
      const p = $('p');
      const binding = watch(p);
      const seen = [log.join()];
      store.set('text', 'b');
      p.remove();
      await frame();
      store.set('text', 'c');
      seen.push(log.join(), p.textContent, binding.closed);
      root.append(p);
      await null;
      return [...seen, log.join(), p.textContent];
    });
    expect(seen).toEqual(['start', 'start,end', 'b', false, 'start,end,start', 'bc']);
  });

  test('the scope has ended when the next frame is laid out', async () => {
    const seen = await run(async () => {
      watch($('p'));
      await frame();
      return new Promise((resolve) => {
        $('p').remove();
        new ResizeObserver(() => resolve(log.join())).observe(document.body);
      });
    });
    expect(seen).toBe('start,end');
  });

  test('an element that is inserted later starts before the task is over, however deep it lies', async () => {
    const seen = await run(async () => {
      watch($('p'));
      const [p, wrapper] = [make(), make('div')];
      watch(p);
      await frame();
      const before = log.join();
      shadow('open', wrapper).appendChild(make('div')).append(p);
      root.append(wrapper);
      await null;
      return [before, log.join()];
    });
    expect(seen).toEqual(['start', 'start,start']);
  });

  test('a move within one task restarts nothing, and the new place is watched', async () => {
    const seen = await run(async () => {
      const p = $('p');
      watch(p);
      $('div').append(p);
      await frame();
      p.remove();
      for (let i = 0; i < 5; i++) await null;
      const inner = shadow();
      inner.append(p);
      await frame();
      $('div').remove();
      await frame();
      const before = log.join();
      inner.replaceChildren();
      await frame();
      return [before, log.join()];
    });
    expect(seen).toEqual(['start', 'start,end']);
  });
});

describe('in any place', () => {
  beforeEach(() => open());

  test('an element within closed shadow roots follows an ancestor of the outermost host', async () => {
    const seen = await run(async () => {
      const outer = $('div');
      watch(shadow('closed', shadow('closed', outer)).appendChild(make()));
      outer.remove();
      await frame();
      const before = log.join();
      root.appendChild(make('section')).append(outer);
      await null;
      return [before, log.join()];
    });
    expect(seen).toEqual(['start,end', 'start,end,start']);
  });

  test('an insertion into an unknown shadow root is found at once in the same task, and by the poll later', async () => {
    const seen = await run(async () => {
      const [first, inner] = [make(), shadow()];
      window.second = make();
      second.hidden = true;
      window.unknown = shadow();
      await frame();
      watch(first);
      watch(second);
      inner.append(first);
      await null;
      return log.join();
    });
    expect(seen).toBe('start');
    await run(() => frame().then(() => unknown.append(second)));
    await logged('start,start');
    const afterLeaving = await run(async () => {
      await nextTask();
      second.remove();
      await frame();
      return log.join();
    });
    expect(afterLeaving).toBe('start,start,end');
  });

  test('an element that comes into sight in an unknown shadow root needs no poll', async () => {
    await run(async () => {
      const [p, unknown] = [configure(make(), { textContent: 'text' }), shadow()];
      await frame();
      const { setTimeout } = window;
      window.setTimeout = () => 0;
      watch(p);
      window.setTimeout = setTimeout;
      await frame();
      unknown.append(p);
    });
    await logged('start');
    expect(await run(() => log)).toEqual(['start']);
  });

  test('an element that comes and goes within one task, or sits in a template, never starts', async () => {
    const seen = await run(async () => {
      const p = make();
      watch(p);
      root.append(p);
      p.remove();
      await frame();
      make('template').content.append(p);
      await frame();
      return log;
    });
    expect(seen).toEqual([]);
  });

  test('unsubscribe, a signal, and an enclosing scope, effect or row each end it for good', async () => {
    const seen = await run(async () => {
      const p = $('p');
      const controller = new AbortController();
      const rows = new Bindable([1]);
      const bindings = [watch(p), watch(p, { signal: controller.signal })];
      const outer = scope(() => void bindings.push(watch(p)));
      effect(() => void (rows.value.length && bindings.push(watch(p))));
      bindList(rows, '', $('div'), { key: (n) => n, render: () => (bindings.push(watch(p)), make()) });
      bindings[0].unsubscribe();
      controller.abort();
      outer.unsubscribe();
      rows.update([]);
      bindings.push(watch(p, { signal: controller.signal }));
      const before = log.join();
      p.remove();
      await frame();
      root.append(p);
      await frame();
      return [before, log.length, bindings.map((binding) => binding.closed)];
    });
    expect(seen).toEqual(['start,start,start,start,start,end,end,end,end,end', 10, Array(6).fill(true)]);
  });

  test('setup is not tracked, and may end its own binding or remove its own element', async () => {
    const seen = await run(async () => {
      const [p, late] = [$('p'), make()];
      effect(() => void whileConnected(p, () => log.push(store.get('text'))));
      store.set('text', 'b');
      const binding = whileConnected(late, () => (binding.unsubscribe(), () => log.push('ended itself')));
      root.append(late);
      await frame();
      whileConnected(late, () => (late.remove(), () => log.push('removed itself')));
      await frame();
      return log;
    });
    expect(seen).toEqual(['a', 'ended itself', 'removed itself']);
  });

  test('an error of a setup that runs at once goes to the caller, and nothing stays bound', async () => {
    const seen = await run(async () => {
      const p = $('p');
      const code = codeOf(() =>
        whileConnected(p, () => {
          log.push('start');
          bindText(store, 'text', p);
          throw new Error('broken');
        }),
      );
      store.set('text', 'b');
      p.remove();
      await frame();
      root.append(p);
      await frame();
      return [code, p.textContent, log];
    });
    expect(seen).toEqual(['Error: broken', 'a', ['start']]);
  });

  test('a later error of setup or cleanup is uncaught, stops no other element, and is retried on return', async () => {
    const seen = await run(async () => {
      const [bad, good] = [make(), make()];
      let runs = 0;
      whileConnected(bad, () => {
        if (!runs++) throw new Error('bad setup');
        return () => {
          throw new Error('bad cleanup');
        };
      });
      watch(good);
      for (const parent of [root, $('div'), make(), root, make()]) {
        parent.append(bad, good);
        await frame();
      }
      return [runs, log.join()];
    });
    expect(seen).toEqual([2, 'start,end,start,end']);
    expect(await tab.takeFaults()).toEqual([expect.stringMatching('bad setup'), expect.stringMatching('bad cleanup')]);
  });

  test('wrong arguments are refused', async () => {
    const codes = await run(() =>
      [[null, () => {}], [shadow(), () => {}], [$('p')], [$('p'), () => {}, 1], [$('p'), () => {}, { signal: {} }]].map(
        (parameters) => codeOf(() => whileConnected(...parameters)),
      ),
    );
    expect(codes).toEqual(['INVALID_TARGET', 'INVALID_TARGET', ...Array(3).fill('INVALID_ARGUMENT')]);
  });

  test('a form works, whatever its controls are named', async () => {
    const seen = await run(async () => {
      const names = ['isConnected', 'parentNode', 'ownerDocument', 'shadowRoot', 'querySelectorAll', 'host'];
      const form = configure(make('form'), { innerHTML: names.map((name) => `<input name=${name}>`).join('') });
      watch(form);
      await frame();
      log.push('insert');
      root.append(form);
      await frame();
      root.replaceChildren();
      await frame();
      return log;
    });
    expect(seen).toEqual(['insert', 'start', 'end']);
  });

  test('it follows an element into a frame, and ends when that frame is removed', async () => {
    await run(async () => {
      window.p = $('p');
      window.iframe = configure(make('iframe'), { srcdoc: '<body>' });
      await new Promise((resolve) => root.appendChild(iframe).addEventListener('load', resolve));
      watch(p);
      iframe.contentDocument.body.append(p);
      await frame();
      log.push('remove');
      p.remove();
      await frame();
      iframe.contentDocument.body.append(p);
    });
    await logged('start,remove,end,start');
    await run(() => iframe.remove());
    await logged('start,remove,end,start,end');
    await run(() => root.append(p));
    await logged('start,remove,end,start,end,start');
  });

  test('a document without a window counts too', async () => {
    const seen = await run(async () => {
      const p = new DOMParser().parseFromString('<p>', 'text/html').querySelector('p');
      watch(p);
      p.remove();
      await frame();
      return log;
    });
    expect(seen).toEqual(['start', 'end']);
  });

  test('1,000 of them share one observer and one timer, and the last to end lets go of both', async () => {
    const seen = await run(async () => {
      const [observers, timers] = [new Set(), new Set()];
      window.MutationObserver = class extends MutationObserver {
        observe(...parameters) {
          observers.add(this);
          super.observe(...parameters);
        }
        disconnect() {
          observers.delete(this);
          super.disconnect();
        }
      };
      const { setTimeout: set, clearTimeout: clear } = window;
      window.setTimeout = (...parameters) => {
        const id = set(...parameters);
        timers.add(id);
        return id;
      };
      window.clearTimeout = (id) => (timers.delete(id), clear(id));
      const bindings = Array.from({ length: 1000 }, (_, i) => watch(i % 2 ? shadow().appendChild(make()) : make()));
      const during = [observers.size, timers.size, log.length];
      for (const binding of bindings) binding.unsubscribe();
      return [during, [observers.size, timers.size, log.length]];
    });
    expect(seen).toEqual([
      [1, 1, 500],
      [0, 0, 1000],
    ]);
  });

  testWith('gc')('elements that left or never arrived are freed, and their bindings close', async () => {
    await run(async () => {
      window.controller = new AbortController();
      window.bindings = [];
      window.kept = make('div');
      window.refs = Array.from({ length: 1000 }, (_, i) => {
        const p = (i % 2 ? root : kept).appendChild(make());
        const setup = () => void store.bind('text', (text) => (p.title = text));
        bindings.push(whileConnected(p, setup, { signal: controller.signal }));
        return new WeakRef(p);
      });
      await frame();
      for (const parent of [root, kept]) parent.replaceChildren();
      await frame();
    });
    await tab.until(async () => !(await survivors(refs)) && bindings.every((binding) => binding.closed));
    expect(await run(() => survivors(refs))).toBe(0);
  });

  testWith('gc')('an element that only the page holds stays watched through collection', async () => {
    await run(() => void watch($('p')));
    expect(await run(() => survivors([new WeakRef(window)]))).toBe(1);
    await tab.set('text', 'b');
    expect(await run(() => [$('p').textContent, $('p').remove()][0])).toBe('b');
    await logged('start,end');
  });

  test('changes to the page do not touch the elements that wait, so they can be collected', async () => {
    const reads = await run(async () => {
      window.waiting = Array.from({ length: 100 }, () => make());
      waiting.forEach((p) => watch(p));
      await frame();
      const { deref } = WeakRef.prototype;
      let reads = 0;
      WeakRef.prototype.deref = function () {
        return (reads++, deref.call(this));
      };
      for (let i = 0; i < 20; i++) await root.replaceChildren(make());
      return reads;
    });
    expect(reads).toBe(0);
  });
});
