import type { AllRequests, Events, Failure, FromWorker, ToWorker } from '../messages.js';
import { notify } from './notices.js';

type Answer<Name extends keyof AllRequests> = Awaited<ReturnType<AllRequests[Name]>>;

/** The page's end of one Worker. */
export class Machine {
  private readonly worker = new Worker(new URL('worker.js', document.baseURI), { type: 'module' });
  private readonly waiting = new Map<
    number,
    { resolve(value: never): void; reject(failure: Failure): void }
  >();
  private readonly listeners: { event: keyof Events; listener(value: never): void }[] = [];
  private lastId = 0;
  private loadFailure: Failure | undefined;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.receive(data);
    this.worker.onerror = ({ message }) => {
      if (message) return notify(`internal error: ${message}`);
      this.loadFailure = {
        message: 'the page could not load worker.js: check that its server is running, and reload',
      };
      for (const asker of this.waiting.values()) asker.reject(this.loadFailure);
    };
  }

  on<Name extends keyof Events>(event: Name, listener: (value: Events[Name]) => void): void {
    this.listeners.push({ event, listener });
  }

  /** Rejects with a Failure, which becomes a notice unless it is caught. */
  ask<Name extends keyof AllRequests>(
    request: Name,
    ...args: Parameters<AllRequests[Name]>
  ): Promise<Answer<Name>> {
    if (this.loadFailure) return Promise.reject(this.loadFailure);
    const message: ToWorker = { id: ++this.lastId, request, args };
    this.worker.postMessage(message);
    return new Promise((resolve, reject) => this.waiting.set(message.id, { resolve, reject }));
  }

  end(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }

  private receive(message: FromWorker): void {
    if ('event' in message) {
      for (const each of this.listeners)
        if (each.event === message.event) each.listener(message.value as never);
      return;
    }
    const asker = this.waiting.get(message.id)!;
    this.waiting.delete(message.id);
    if (message.failure) asker.reject(message.failure);
    else asker.resolve(message.value as never);
  }
}
