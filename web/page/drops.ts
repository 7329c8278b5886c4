import { notify } from './notices.js';

type Take = (files: File[]) => unknown;

const takers = new Map<Element, Take>();
let lit: Element | undefined;

/** The innermost element that takes drops gets them. */
export function onDrop(element: Element, take: Take): void {
  takers.set(element, take);
}

function takerAt({ target }: DragEvent): Element {
  let element = target instanceof Element ? target : null;
  while (element && !takers.has(element)) element = element.parentElement;
  return element ?? document.body;
}

function light(element: Element | undefined): void {
  lit?.classList.remove('dropping');
  (lit = element)?.classList.add('dropping');
}

addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  light(takerAt(event));
});

addEventListener('dragleave', () => light(undefined));

addEventListener('drop', (event) => {
  // Or the browser would leave the page for the file.
  event.preventDefault();
  light(undefined);
  const { items, files } = event.dataTransfer!;
  const folder = [...items].map((item) => item.webkitGetAsEntry()).find((entry) => entry?.isDirectory);
  if (folder) notify(`${folder.name} is a folder: drop the files that are in it, or a tar file of it`);
  else if (files.length > 0) takers.get(takerAt(event))?.([...files]);
});
