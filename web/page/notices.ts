import { byId, make } from './dom.js';

const MOST_SHOWN = 200;
const [section, list] = [byId('notices'), byId('notice-list')];

/** What the command would write after "xrun: ". The first are kept, as the first damage explains the rest. */
export function notify(message: string): void {
  if (list.lastElementChild?.textContent === message) return;
  if (list.childElementCount >= MOST_SHOWN) {
    list.children[MOST_SHOWN / 2].remove();
    list.children[MOST_SHOWN / 2].textContent = '(more are left out here)';
  }
  list.append(make('li', {}, message));
  section.hidden = false;
  list.scrollTop = list.scrollHeight;
}

export function clearNotices(): void {
  list.replaceChildren();
  section.hidden = true;
}

byId('dismiss').onclick = clearNotices;
