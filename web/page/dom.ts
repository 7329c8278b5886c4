// Whatever comes from a guest enters the page through `make`, as a text node. Nothing is ever parsed as HTML.
import type { Download } from '../messages.js';

/** Long enough for a browser to ask where the file should go. */
const URL_LIFE_MILLISECONDS = 10 * 60_000;

export const byId = <Type extends HTMLElement = HTMLElement>(id: string): Type =>
  document.getElementById(id) as Type;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const quiet = (text: string): HTMLElement => make('span', { className: 'quiet' }, text);

export function link(text: string, onclick: () => unknown, ariaLabel = text): HTMLButtonElement {
  return make('button', { className: 'plain', onclick, ariaLabel }, text);
}

/** Keeps the focus on the control of the same label, or failing that within the list. */
export function refill(list: HTMLElement, items: readonly Node[]): void {
  const label = list.contains(document.activeElement) ? document.activeElement!.ariaLabel : undefined;
  const fragment = new DocumentFragment();
  for (const item of items) fragment.append(item);
  list.replaceChildren(fragment);
  if (label === undefined) return;
  const controls = [...list.querySelectorAll<HTMLElement>('button, input')];
  (controls.find(({ ariaLabel }) => ariaLabel === label) ?? controls[0])?.focus({ preventScroll: true });
}

export function onChosen(id: string, take: (files: File[]) => unknown): void {
  const input = byId<HTMLInputElement>(id);
  input.onchange = () => {
    const files = [...input.files!];
    // Or the same file could not be chosen twice.
    input.value = '';
    if (files.length > 0) take(files);
  };
}

/** Its type is never one that a browser would show. */
export function save({ name, blob }: Download): void {
  const href = URL.createObjectURL(new Blob([blob], { type: 'application/octet-stream' }));
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MILLISECONDS);
}

export function sizeText(bytes: number): string {
  if (bytes < 10_000) return `${bytes} B`;
  return bytes < 10_000 * 1024 ? `${Math.round(bytes / 1024)} KB` : `${Math.round(bytes / 2 ** 20)} MB`;
}

export const titleOf = (names: readonly string[]): string =>
  names.length > 2 ? `${names[0]} and ${names.length - 1} more` : names.join(', ');
