// Random programs: lists, conditions, loops, functions and subshells, with $? shown on the way.
function command(dice, depth) {
  const list = () => dice.some(1, 2, () => command(dice, depth - 1)).join(dice.pick(['; ', '\n']));
  const simple = [
    'echo $? $x',
    'echo $? $# $i',
    'x=$x.',
    'test -z "$x"',
    '(exit 3)',
    'y=`exit 4`',
    ':',
    dice.pick(['break', 'continue', 'break 2', 'continue 2', 'exit', 'set a b', 'shift', "trap 'echo end $?' 0"]),
  ];
  if (depth === 0 || dice.oneIn(4)) return dice.pick(simple);
  return dice.pick([
    () => `${command(dice, depth - 1)} ${dice.pick(['&&', '||'])} ${command(dice, depth - 1)}`,
    () => `if ${list()}; then ${list()}; ${dice.pick(['', `else ${list()}; `, `elif ${list()}; then :; `])}fi`,
    () => `for i in 1 2; do ${list()}; done`,
    () => `while test "$n" != ..; do n=$n.; ${list()}; done`,
    () => `case $x in '') ${list()};; .) ;; ..) ${list()};; esac`,
    () => `{ ${list()}; }${dice.pick(['', ' 2>&1'])}`,
    () => `(${list()})`,
    () => `: | { ${list()}; }`,
    () => `{ f${depth}() { ${list()}; ${dice.pick([':', 'return', 'return 5'])}; }; f${depth} c; }`,
    () => `eval '${dice.pick(simple.slice(0, -1))}'`,
  ])();
}

function draw(dice) {
  const lines = dice.some(1, 2, () => command(dice, 3));
  return { script: `${dice.oneIn(4) ? 'set -e\n' : ''}${lines.join('\n')}\necho $? $x\n` };
}

export const random = { seeds: 50, draw };
