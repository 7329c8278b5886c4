import type { CallEvent } from '../../process/job.js';

/** Counts calls by name and errno, as `strace -c` does. */
export class TraceSummary {
  private readonly byCall = new Map<string, { calls: number; errors: Map<string, number> }>();

  add({ name, errno }: CallEvent): void {
    const counts = this.byCall.get(name) ?? { calls: 0, errors: new Map<string, number>() };
    this.byCall.set(name, counts);
    counts.calls++;
    if (errno !== undefined) counts.errors.set(errno, (counts.errors.get(errno) ?? 0) + 1);
  }

  /** The most frequent call first. */
  lines(): string[] {
    const sum = (numbers: Iterable<number>): number => [...numbers].reduce((total, each) => total + each, 0);
    const row = (calls: number | string, failed: number | string, name: string, errors = ''): string =>
      `${String(calls).padStart(9)} ${String(failed).padStart(9)}  ${name.padEnd(10)} ${errors}`.trimEnd();
    const all = [...this.byCall].sort(([a, one], [b, other]) => other.calls - one.calls || (a < b ? -1 : 1));
    const rows = all.map(([name, { calls, errors }]) => {
      const list = [...errors].sort(([, a], [, b]) => b - a).map(([errno, count]) => `${errno} ${count}`);
      return row(calls, sum(errors.values()), name, list.join(', '));
    });
    const counts = [...this.byCall.values()];
    const failures = sum(counts.flatMap(({ errors }) => [...errors.values()]));
    return [
      row('calls', 'failed', 'call', 'errors'),
      ...rows,
      row(sum(counts.map(({ calls }) => calls)), failures, 'total'),
    ];
  }
}
