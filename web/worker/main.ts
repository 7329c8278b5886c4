// The Worker, which holds one system for its whole life. session.ts puts it together.
import { InputError } from '../../src/base/input-error.js';
import type { AllRequests, Failure, FromWorker, Tell, ToWorker } from '../messages.js';
import { ChoiceError } from '../../src/media/volumes.js';
import { openSession } from './session.js';

/** Each browser has its own words. */
const FAILED_IMPORT = /imported module|module script/;

const post = (message: FromWorker): void => postMessage(message);
const tell: Tell = (event, value) => post({ event, value });

function failureOf(error: unknown): Failure {
  if (error instanceof ChoiceError)
    return {
      message: error.message,
      parts: error.choices.map((choice) => ({ ...choice, image: error.image })),
    };
  if (error instanceof InputError) return { message: error.message };
  if (error instanceof TypeError && FAILED_IMPORT.test(error.message))
    return { message: 'the page could not load its reader for that format: check its server, and reload' };
  console.error(error);
  return { message: `internal error: ${String(error)}` };
}

const requests: Partial<AllRequests> = {
  async open(opening) {
    Object.assign(requests, await openSession(opening, tell));
  },
};

addEventListener('message', async ({ data: { id, request, args } }: MessageEvent<ToWorker>) => {
  try {
    post({ id, value: await Reflect.apply(requests[request]!, undefined, args) });
  } catch (error) {
    post({ id, failure: failureOf(error) });
  }
});

addEventListener('unhandledrejection', ({ reason }) => tell('notice', failureOf(reason).message));
