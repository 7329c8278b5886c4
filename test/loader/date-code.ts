// Small programs that hold the shapes which loader/patches looks for.
import { createSystem } from '../../src/index.js';
import { data, segmented, text } from './build.js';

export const word = (value) => [value & 0xff, (value >> 8) & 0xff];
export const movAx = (value) => [0xb8, ...word(value)];
export const EXIT_WITH_BX = [...movAx(1), 0xcd, 5];

export const LOADS = { 'the frame': [0x8b, 0x46, 0xfe], SI: [0x8b, 0xc6] };
export const JUMPS = {
  optimised: (distance) => [0x0b, 0xd2, 0x75, distance],
  plain: (distance) => [0x83, 0xfa, 0, 0x74, 3, 0xe9, distance, 0],
};

/** `y % 4 == 0 && y % 100 != 0 || y % 400 == 0 ? 366 : 365`, as a simple compiler would have it. */
export function yearLength(load = LOADS.SI, jump = JUMPS.optimised, misjump = 0) {
  const step = (divisor, distance) => [...load, 0x99, 0xb9, ...word(divisor), 0xf7, 0xf9, ...jump(distance)];
  const { length } = step(0, 0);
  return [
    ...step(4, length + misjump),
    ...step(100, length),
    ...step(400, 5),
    ...movAx(366),
    0xeb,
    3,
    ...movAx(365),
  ];
}

export const programOf = (bytes, contents = data()) => segmented({ segments: [text({ bytes }), contents] });

export async function runAll(programs, options = {}) {
  const system = await createSystem({ deterministic: true, ...options });
  const results = [];
  for (const program of programs) results.push(await system.run(program));
  await system.close();
  return results;
}
export const statuses = async (...args) => (await runAll(...args)).map(({ status }) => status);
