import { COLUMNS } from '../console/screen.js';
import type { Screen } from '../console/screen.js';

const LABEL_WIDTH = 10;
const WIDE_LABEL_WIDTH = 8;

/** The function keys' labels and the status line's message. Each takes a row under the screen while it has text. */
export class Labels {
  private message = '';
  private line = '';
  private labels: (string | undefined)[] = [];
  private isHidden = false;

  constructor(private readonly screen: Screen) {}

  setMessage(text: string): void {
    this.message = text;
    this.show();
  }

  /** `field` is "(" for the whole line, or the key's number from "0". Those of the shifted keys are never shown. */
  setLabel(field: string, text: string): void {
    if (field === '(') [this.line, this.labels] = [text, []];
    else if (field >= '0' && field <= '?') [this.line, this.labels[field.charCodeAt(0) & 0xf]] = ['', text];
    this.show();
  }

  hide(isHidden: boolean): void {
    this.isHidden = isHidden;
    this.show();
  }

  private show(): void {
    const width = this.screen.width > COLUMNS ? WIDE_LABEL_WIDTH : LABEL_WIDTH;
    const labels = Array.from(this.labels, (label = '') => label.slice(0, width - 1).padEnd(width)).join('');
    const rows = [this.isHidden ? '' : this.line || labels, this.message];
    this.screen.setFooter(rows.filter((row) => row.trim() !== ''));
  }
}
