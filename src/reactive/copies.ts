/** The first copy of the library to be used leaves a mark here. */
const shared = globalThis as { __bindable?: unknown };
let isChecked: boolean | undefined;

/** Warns if another copy of the library is in use. Neither would track the other's stores, and nothing else would tell. */
export function checkCopies(): void {
  if (isChecked) return;
  if (shared.__bindable) console.warn('bindable-ts is loaded twice; use one copy');
  shared.__bindable = isChecked = true;
}
