import { bindWidget, scope, type Bindable, type Binding } from 'bindable-ts';
import { create } from 'nouislider';

export function bindSlider(percent: Bindable<number>, element: HTMLElement): Binding {
  return scope(() => {
    const slider = create(element, { start: 0, step: 5, range: { min: 0, max: 100 } });
    bindWidget(percent, slider, {
      get: (slider) => Number(slider.get()),
      set: (slider, value) => slider.set(value),
      listen: (slider, changed) => slider.on('update', changed),
    });
    return () => slider.destroy();
  });
}
