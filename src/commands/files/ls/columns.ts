import type { ByteString } from '../../../base/bytes.js';

/** A line for each, columns filled downwards or across, or a list with commas. */
export type Arrangement = 'lines' | 'down' | 'across' | 'commas';

/** `cellWidth` is what the longest cell and its gap need. A cell that is wider takes more than one column. */
export function arrange(
  cells: readonly ByteString[],
  arrangement: Arrangement,
  cellWidth: number,
  pageWidth: number,
): ByteString[] {
  if (arrangement === 'lines') return [...cells];
  const lines: ByteString[] = [];
  const fill = (row: readonly ByteString[]): void => {
    let line = row[0];
    for (const cell of row.slice(1)) {
      if (arrangement === 'commas') line += ',';
      const column = Math.floor(line.length / cellWidth) + 1;
      const end = arrangement === 'commas' ? line.length + cellWidth + 2 : (column + 1) * cellWidth;
      if (end <= pageWidth)
        line = (arrangement === 'commas' ? `${line} ` : line.padEnd(column * cellWidth)) + cell;
      else {
        lines.push(line);
        line = cell;
      }
    }
    lines.push(line);
  };
  const perRow = arrangement === 'down' ? Math.max(1, Math.floor(pageWidth / cellWidth)) : cells.length;
  const rows = cells.length && Math.ceil(cells.length / perRow);
  for (let row = 0; row < rows; row++)
    fill(
      Array.from(
        { length: Math.ceil((cells.length - row) / rows) },
        (_, column) => cells[row + column * rows],
      ),
    );
  return lines;
}
