// Random programs: lists, conditions, loops, functions and subshells, with $? shown on the way.
function command(dice, depth, definitions) {
  const inner = () => command(dice, depth - 1, definitions);
  const list = () => dice.some(1, 2, inner).join(dice.pick(['; ', '\n']));
  const simple = [
    'echo $? $x',
    'echo $? $# $i',
    'x=$x.',
    'test -z "$x"',
    '(exit 3)',
    'y=`exit 4`',
    ':',
    dice.pick([
      'break',
      'continue',
      'break 2',
      'continue 2',
      'exit',
      'set a b',
      'shift',
      "trap 'echo end $?' 0",
    ]),
  ];
  if (depth === 0 || dice.oneIn(4)) return dice.pick(simple);
  return dice.pick([
    () => `${inner()} ${dice.pick(['&&', '||'])} ${inner()}`,
    () =>
      `if ${list()}; then ${list()}; ${dice.pick(['', `else ${list()}; `, `elif ${list()}; then :; `])}fi`,
    () => `for i in 1 2; do ${list()}; done`,
    () => `while test "$n" != ..; do n=$n.; ${list()}; done`,
    () => `case $x in '') ${list()};; .) ;; ..) ${list()};; esac`,
    () => `{ ${list()}; }${dice.pick(['', ' 2>&1'])}`,
    () => `(${list()})`,
    () => `: | { ${list()}; }`,
    // The real shell spoils its memory if a loop defines a function again, so all are defined at the start.
    () => {
      const body = `${list()}; ${dice.pick([':', 'return', 'return 5'])}`;
      return `f${definitions.push(`f${definitions.length + 1}() { ${body}; }`)} c`;
    },
    () => `eval '${dice.pick(simple.slice(0, -1))}'`,
  ])();
}

function draw(dice) {
  const definitions = [];
  const lines = dice.some(1, 2, () => command(dice, 3, definitions));
  return {
    script: `${dice.oneIn(4) ? 'set -e\n' : ''}${[...definitions, ...lines].join('\n')}\necho $? $x\n`,
  };
}

export const random = { seeds: 50, draw };
