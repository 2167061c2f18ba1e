/** A range is the integers from `from` up to, and not including, `to`. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export function lengthOf(ranges: readonly Range[]): number {
  return ranges.reduce((total, { from, to }) => total + to - from, 0);
}

/** Returns the same integers as sorted ranges that neither overlap nor touch. */
export function unite(ranges: readonly Range[]): Range[] {
  const united: { from: number; to: number }[] = [];
  for (const { from, to } of ranges.toSorted((a, b) => a.from - b.from)) {
    const last = united.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else if (from < to) united.push({ from, to });
  }
  return united;
}

/** Returns those of the ranges that share an integer with the given one. */
export function overlapping<Kind extends Range>(ranges: readonly Kind[], { from, to }: Range): Kind[] {
  return ranges.filter((range) => range.from < to && from < range.to);
}

/** Returns the parts of `whole` that none of `taken` covers. */
export function gapsIn(whole: Range, taken: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let from = whole.from;
  for (const range of unite(taken)) {
    if (range.from >= whole.to) break;
    if (range.from > from) gaps.push({ from, to: range.from });
    from = Math.max(from, range.to);
  }
  if (from < whole.to) gaps.push({ from, to: whole.to });
  return gaps;
}

/** Cuts the ranges into pieces of at most `step` integers. */
export function cut(ranges: readonly Range[], step: number): Range[] {
  return ranges.flatMap(({ from, to }) =>
    Array.from({ length: Math.ceil((to - from) / step) }, (_, piece) => ({
      from: from + piece * step,
      to: Math.min(to, from + (piece + 1) * step),
    })),
  );
}

/** Returns the first place in `[0, length)` where `isPast` holds, or `length`. It must hold from there on. */
export function bisect(length: number, isPast: (place: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
