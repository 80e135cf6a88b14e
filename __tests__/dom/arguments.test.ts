import { Bindable } from 'bindable-ts';
import { bindAttribute, bindClass, bindText, numberCodec } from 'bindable-ts/dom';
import { expectCode } from '../support/helpers';
import { elementFrom } from '../support/jsdom';

test('a transform in place of the options is refused', () => {
  const [store, element] = [new Bindable(1), elementFrom('<p></p>')];
  expectCode('INVALID_ARGUMENT', () => bindText(store, element, String), '{ transform }');
  expectCode('INVALID_ARGUMENT', () => bindClass(store, element, 'on', Boolean), '{ transform }');
  expectCode('INVALID_ARGUMENT', () => bindAttribute(store, element, 'title', String), '{ transform }');
});

test.each([null, 'en_US'])('numberCodec refuses the locale %p', (locale) => {
  expectCode('INVALID_ARGUMENT', () => numberCodec(locale), 'a language tag');
});
