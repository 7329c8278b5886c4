import { commandLines } from '../command-lines.js';
import { USER } from '../sample-tree.js';
import { scriptsIn } from '../script-file.js';

export const cases = [
  ...scriptsIn('sh-utilities', { 'test as a user': USER }),
  ...commandLines(String.raw`
    echo
    echo a '' 'b  c'
    echo a\c b
    echo \b\f\n\r\t\v\\
    echo \0101\07\0777\08
    echo \101\a\e a\
    echo -n a b
    echo -n
    echo -e a
    echo -u a
    echo -ne a
    echo -- -n
    echo a -n
    pwd
    pwd extra
    test
    test a
    test a = b
    test -d /tmp -a 3 -gt 2
    test -f
    test a b c
    [ a ]
    [ a
  `),
];
