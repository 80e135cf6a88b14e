// Types that let an overload step aside when a call was plainly meant for another one.
//
// When a call fits no overload, TypeScript 7 reports only the last one with the right number of parameters, and older
// compilers list them all. `useBindable(user, 'nmae')` would be blamed for passing a string as options. So the overload
// that takes options says that a path in their place is not meant for it:
//
//   useBindable<T, A extends Misfit<Path> = Fits>(store, options?: Options | Probe<A>, ...aside: StepAside<A>)
//
// Given a path, the compiler infers it as `A`. The overload then asks for more arguments, which takes it out of the
// report. Any other argument breaks the constraint, so `A` falls back to the whole constraint, and nothing changes. That
// holds for an argument of a generic type too, for which a plain conditional type would stay undecided.

/** Stands for an argument that is no misfit. No overload takes a symbol. */
export type Fits = symbol;

/** The constraint of a type parameter that detects an argument of type `Shape`, which belongs to another overload. */
export type Misfit<Shape> = Shape | Fits;

/** Adds nothing to a parameter's type, but lets the compiler infer `A` from the argument. */
export type Probe<A> = A extends unknown ? never : A;

/** A rest parameter that is empty, unless `A` is a misfit. It then has two members, as a longer overload may have one. */
export type StepAside<A> = Fits extends A ? [] : [A] extends [never] ? [] : [never, never];

/** Any function. */
export type SomeFunction = (...parameters: never) => unknown;

/** A store without writers: the misfit of an overload for a Bindable that has a twin for read-only stores. */
export type Unwritable = { readonly hasValue: boolean; update?: never };
