import type { WaitQueue } from '../../../base/wait-queue.js';
import { OwnWindow, XTERM_RESET } from '../../../platform/node/terminal-window.js';
import { ASCII } from '../../../tty/termio.js';
import { piecesOf } from '../link.js';
import type { Request } from '../protocol.js';
import type { Send } from './own-streams.js';

/** This command's terminal, at the service of the server's ClientWindow. */
export class LentWindow {
  private readonly window = new OwnWindow();
  private hasShownEscapes = false;
  /** The server puts the screen back when it knows that the window is going. */
  private isTidy = false;

  constructor(send: Send) {
    const { window } = this;
    window.listen({
      keys(bytes, echo) {
        for (const piece of piecesOf(bytes)) send({ type: 'keys', echo }, piece);
      },
      lost: () => send({ type: 'hangUp' }),
      leaving: (hadKeyboard) => {
        if (hadKeyboard && !this.isTidy)
          window.write(Buffer.from(`${this.hasShownEscapes ? XTERM_RESET : ''}\r\n`));
      },
      repaint: () => send({ type: 'resized', ...this.size() }),
    });
  }

  describe(): Request['window'] {
    return { ...this.size(), term: this.window.term };
  }

  write(bytes: Uint8Array): number | WaitQueue {
    const obstacle = this.window.congestion();
    if (obstacle) return obstacle;
    this.hasShownEscapes ||= bytes.includes(ASCII.escape);
    this.isTidy = false;
    this.window.write(bytes);
    return bytes.length;
  }

  takeKeyboard(isOutputRaw: boolean): void {
    this.window.takeKeyboard(isOutputRaw);
  }

  suspend(): void {
    this.isTidy = true;
    this.window.suspend();
  }

  drained(): Promise<void> {
    return this.window.drained();
  }

  close(isTidy: boolean): void {
    this.isTidy = isTidy;
    this.window.close();
  }

  private size(): { columns: number; rows: number } {
    const { columns, rows } = this.window.size();
    return { columns, rows };
  }
}
