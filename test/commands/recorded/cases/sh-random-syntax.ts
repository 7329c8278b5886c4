// Random runs of tokens, most of them wrong: the shell must stop at the same one, on the same line.
const TOKENS = 'if then else elif fi for in do done while case esac { } ( ) ; ;; & && || a b=c f() 2>&1 <t \n \n #'.split(' ');
const VALID = ['if a; then b; fi', 'for i in a; do b; done', 'case a in b) c;; esac', '{ a; }', '( a )', 'a | b', 'while a \n do b \n done'];

function draw(dice) {
  const tokens = dice.some(1, 2, () => dice.pick(VALID)).join(' ; ').split(' ');
  for (let edits = 1 + dice.below(2); edits > 0; edits--)
    tokens.splice(dice.below(tokens.length + 1), dice.below(2), dice.pick(TOKENS));
  return { script: `set -n\n${tokens.join(' ')}\n` };
}

export const random = { seeds: 40, draw };
