/** Columns are right-aligned, but for those named in `leftAligned`. */
export function formatTable(
  header: readonly string[],
  rows: readonly string[][],
  leftAligned: readonly string[] = [],
): string {
  const lines = [header, ...rows];
  const widths = header.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  const pad = (cell: string, column: number): string =>
    leftAligned.includes(header[column]) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return lines.map((line) => line.map(pad).join("  ").trimEnd()).join("\n");
}
