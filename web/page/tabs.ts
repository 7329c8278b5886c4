import { byId } from './dom.js';

const tabs = [...byId('tabs').querySelectorAll('button')];

export function selectTab(index: number): void {
  tabs.forEach((tab, each) => {
    tab.ariaSelected = String(each === index);
    tab.tabIndex = each === index ? 0 : -1;
    byId(tab.getAttribute('aria-controls')!).hidden = each !== index;
  });
}

tabs.forEach((tab, index) => {
  tab.onclick = () => selectTab(index);
  tab.onkeydown = ({ key }) => {
    const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[key];
    if (next === undefined) return;
    const wrapped = (next + tabs.length) % tabs.length;
    selectTab(wrapped);
    tabs[wrapped].focus();
  };
});
