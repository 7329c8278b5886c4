/** Something wrong with what the user supplied. The message is shown as it is, with no stack trace. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}
