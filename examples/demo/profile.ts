import { Bindable } from 'bindable-ts';
import * as v from 'valibot';

export interface Profile {
  name: string;
  contact: { email: string };
  freeFrom: number | null;
  opened: Date | null;
  services: string[];
  colour: string;
}

export const profile = new Bindable<Profile>({
  name: 'Leaf & Kettle',
  contact: { email: 'hello@leaf.example' },
  freeFrom: 49.5,
  opened: new Date(2019, 3, 12),
  services: ['Delivery', 'Gifts'],
  colour: '#0f766e',
});

export const profileSchema = v.object({
  name: v.pipe(v.string(), v.trim(), v.nonEmpty('Give the shop a name.')),
  contact: v.object({ email: v.pipe(v.string(), v.email('Enter an email address.')) }),
  freeFrom: v.nullable(v.pipe(v.number(), v.minValue(0, 'Enter 0 or more.'))),
  opened: v.date('Enter the opening day.'),
  services: v.pipe(v.array(v.string()), v.nonEmpty('Choose at least one.')),
});
