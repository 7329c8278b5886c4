// Random words: quotes, backslashes, parameters, `commands` and wildcards, wherever a word can stand.
const PRELUDE = `show() { for arg do echo "<$arg>\\c"; done; echo; }
a=one b=' two  words ' e= s='*' c=x:y::z q="it's"
>ab; >ac; >'a b'; >.h
`;

const NAMES = ['a', 'b', 'e', 's', 'c', 'q', 'u', 'v', '1', '2', '4', '@', '*', '#'];
const PLAIN = ['x', 'a', '-', ':', '*', '?', '[bc]', '=', '%', '.', ','];
const SPECIAL = [' ', '$', '"', "'", '*', ';', 'x', ':', '`'];

function piece(dice, depth, inQuotes) {
  const inner = (quoted) => dice.some(0, 2, () => piece(dice, depth - 1, quoted)).join('');
  const kinds = [
    () => dice.pick(PLAIN),
    () => `\\${dice.pick(SPECIAL)}`,
    () => `$${dice.pick(NAMES)}`,
    () => `\${${dice.pick(NAMES)}}`,
    () =>
      inQuotes ? dice.pick([' ', "'", '  ']) : `'${dice.some(0, 2, () => dice.pick(' $"*a:')).join('')}'`,
    () =>
      `\`echo ${dice.pick(['', 'p  q', '$b', '\\$a', "'$a  *'", '\\`echo r\\`', 'a\\\\ \\\\ b', '\\"$b\\"'])}\``,
  ];
  const nesting = [
    () => (inQuotes ? inner(true) : `"${inner(true)}"`),
    () => (inQuotes ? inner(true) : `"${inner(true)}"`),
    () => `\${${dice.pick(NAMES)}${dice.pick(['', ':'])}${dice.pick('--++')}${inner(inQuotes)}}`,
    () => `\${${dice.pick('aeuv')}${dice.pick(['', ':'])}${dice.pick('===?')}${inner(inQuotes)}}`,
  ];
  return dice.pick(depth > 0 ? [...kinds, ...nesting] : kinds)();
}

function draw(dice) {
  const word = () => dice.some(1, 3, () => piece(dice, 2, false)).join('');
  const use = dice.pick([
    () => `show ${word()} ${word()}`,
    () => `show ${word()}`,
    () => `w=${word()}; show "$w"`,
    () => `for w in ${word()}; do echo "<$w>"; done`,
    () => `case ${word()} in ${word()}) echo same;; a*) echo a;; '') echo empty;; esac`,
  ]);
  const setting = dice.pick([
    '',
    '',
    "set p 'q  r' ''",
    "set '' '*'",
    'set one',
    "set p q; IFS=': '",
    'IFS=:',
  ]);
  return { script: `${PRELUDE}${setting}\n${use()}\necho "[$u][$v]"\n` };
}

export const random = { seeds: 100, draw };
