// Random runs of tokens, most of them wrong: the shell must stop at the same one, on the same line.
// There is no while, which the real shell repeats for ever under set -n.
const TOKENS =
  'if then else elif fi for in do done until case esac { } ( ) ; ;; & && || a b=c f() 2>&1 <t \n \n #'.split(
    ' ',
  );
const VALID = [
  'if a; then b; fi',
  'for i in a; do b; done',
  'case a in b) c;; esac',
  '{ a; }',
  '( a )',
  'a | b',
  'until a \n do b \n done',
];

function draw(dice) {
  const tokens = dice
    .some(1, 2, () => dice.pick(VALID))
    .join(' ; ')
    .split(' ');
  for (let edits = 1 + dice.below(2); edits > 0; edits--)
    tokens.splice(dice.below(tokens.length + 1), dice.below(2), dice.pick(TOKENS));
  const text = tokens.join(' ');
  // The real shell allows a pipe to nothing, and ours does not.
  return /(^| )\|(?! [abc]\b)(?!\|)/.test(text) ? draw(dice) : { script: `set -n\n${text}\n` };
}

export const random = { seeds: 40, draw };
