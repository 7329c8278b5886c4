/**
 * Makes an object compare, print, snapshot and serialise by these properties, and by nothing of the kernel behind
 * it. Test runners see neither a getter of the class nor a private field, and see every other field.
 */
export function showOnly<Subject extends object>(
  subject: Subject,
  names: readonly (keyof Subject & string)[],
): void {
  const prototype = Object.getPrototypeOf(subject);
  for (const name of Object.keys(subject)) Object.defineProperty(subject, name, { enumerable: false });
  for (const name of names)
    Object.defineProperty(subject, name, {
      ...Object.getOwnPropertyDescriptor(prototype, name),
      enumerable: true,
    });
  // console.log would show each getter as "[Getter]".
  Object.defineProperty(subject, Symbol.for('nodejs.util.inspect.custom'), {
    value: () => Object.fromEntries(names.map((name) => [name, subject[name]])),
  });
}
