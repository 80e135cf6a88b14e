import { testWith, usePage } from './harness';

const tab = usePage();

testWith('playwright')(
  'a logged store shows its present value when it is expanded, with no getter to call',
  async () => {
    await tab.open('', 1);
    await tab.run(() => store.update(42));
    const session = await tab.context.newCDPSession(tab.page);
    const { objectId } = (await session.send('Runtime.evaluate', { expression: 'store' })).result;
    const { result } = await session.send('Runtime.getProperties', {
      objectId,
      ownProperties: true,
      generatePreview: true,
    });
    const previews = result.flatMap(({ value }) => value?.preview?.properties ?? []);
    expect(previews).toContainEqual({ name: 'cached', type: 'number', value: '42' });
  },
);
