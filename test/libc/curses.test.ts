import { expect, it } from 'vitest';
import { fixture, withSystem } from './programs.js';

const SECOND_FRAME = '\n  secondframe\n    a b\nout\n1';

function draw(env) {
  return withSystem({}, async (system) => {
    const terminal = system.terminal();
    await system.run(fixture('libc/own/terminals'), { terminal, env });
    return terminal;
  });
}

it.each([
  ['addresses the cursor', { TERM: 'ansi' }],
  ['can only go up', { TERM: 'own', TERMCAP: 'ow|own:cl=\\E[2J\\E[H:up=\\E[A:' }],
])('draws on a terminal that %s', async (_, env) => {
  expect(await draw(env)).toMatchObject({ text: SECOND_FRAME, cursor: { row: 0, column: 0 } });
});

it('prints one frame after another on a terminal that cannot go back', async () => {
  expect((await draw({ TERM: 'dumb' })).text).toBe(`\n\n  first frame\n${SECOND_FRAME.replace(/1$/, '0')}`);
});

it('sends only what changed, with standout', async () => {
  const env = { TERM: 'own', TERMCAP: 'ow|own:cl=C:cm=<%d,%d>:so=[:se=]:ti=(:te=):' };
  const { stdout } = await withSystem({}, (system) => system.run(fixture('libc/own/terminals'), { env }));
  expect(stdout).toBe('(C<1,2>first<1,8>frame<1,2>second<2,4>a<2,6>b<3,0>[out]<4,0>1<0,0>)');
});
