import { Bindable } from 'bindable-ts';

export interface Product {
  id: number;
  name: string;
  price: number;
  quantity: number;
}

const STYLES = ['Smoked', 'Spring', 'Roasted', 'Jasmine', 'Aged', 'Wild', 'Golden'];
const TEAS = ['oolong', 'sencha', 'assam', 'pu-erh', 'rooibos', 'matcha', 'darjeeling', 'chai', 'yunnan'];
const SIZES = ['50 g', '100 g', '250 g', '500 g'];

export const stock = new Bindable<{
  products: Product[];
  query: string;
  sort: { by: keyof Product; isRising: boolean };
}>({
  products: Array.from({ length: 10_000 }, (_, i) => ({
    id: i + 1,
    name: `${STYLES[i % 7]} ${TEAS[i % 9]}, ${SIZES[i % 4]}`,
    price: (350 + ((i * 7919) % 3000)) / 100,
    quantity: (i * 37 + 12) % 240,
  })),
  query: '',
  sort: { by: 'id', isRising: true },
});
