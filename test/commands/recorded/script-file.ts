import { readFileSync } from 'node:fs';
import type { Case, Trial } from './case.js';

/** What a script may call without defining it. Each is one line, and goes in front of the scripts that name it. */
const FUNCTIONS = {
  show: 'show() { for arg do echo "<$arg>\\c"; done; echo; }',
  try: 'try() { (text=$1; shift; eval "$text"); echo "=$?"; }',
};

/** A case for each part of scripts/FILE.txt that begins "## NAME". `extras` adds to some of them, by name. */
export function scriptsIn(file: string, extras: Record<string, Trial> = {}): Case[] {
  const text = readFileSync(new URL(`scripts/${file}.txt`, import.meta.url), 'latin1');
  const cases = text
    .split(/^## /m)
    .slice(1)
    .map((part) => {
      const [name, body] = part.split(/\n(.*)/s);
      const wanted = Object.entries(FUNCTIONS).filter(([word]) => body.includes(`${word} `));
      const script = [...wanted.map(([, definition]) => definition), body.trimEnd(), ''].join('\n');
      return { name, script, ...extras[name] };
    });
  const unused = Object.keys(extras).find((name) => !cases.some((other) => other.name === name));
  if (unused) throw new Error(`${file}.txt has no script named ${unused}`);
  return cases;
}
