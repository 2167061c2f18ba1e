// To be quick, the kernels hold as many slots as fit in one byte, which they call a digit. A digit holds eight beads
// of two colours, so a state of 34 beads has five.

import type { Core } from "../index.js";

export const DIGIT_VALUES = 256;

/** A span is some consecutive slots of one orbit. Its value has the colour of the first as its most significant part. */
export interface Span {
  readonly firstSlot: number;
  readonly slots: number;
  readonly colours: number;
}

export function valueCountOf({ colours, slots }: Span): number {
  return colours ** slots;
}

/** Cuts a span into as few as it can that have at most `mostValues` each, or else into single slots. */
export function cutSpan({ firstSlot, slots, colours }: Span, mostValues: number): Span[] {
  let most = 1;
  while (colours ** (most + 1) <= mostValues && most < slots) most++;
  // A short span comes first. The last is then full, and sorted ranks mostly differ only there.
  const spans: Span[] = [];
  for (let end = slots; end > 0; end -= most)
    spans.unshift({ firstSlot: firstSlot + Math.max(0, end - most), slots: Math.min(most, end), colours });
  return spans;
}

export function digitsOf({ orbits }: Core): Span[] {
  return orbits.flatMap(({ firstSlot, pieces, kindOf }) =>
    cutSpan({ firstSlot, slots: pieces, colours: kindOf.length }, DIGIT_VALUES),
  );
}

/** Returns what one more in the colour of a slot adds to the value of its span. */
export function weightIn({ firstSlot, slots, colours }: Span, slot: number): number {
  return colours ** (firstSlot + slots - 1 - slot);
}

/** Visits each slot of each value of each digit, with the colour that the value gives it. */
export function forEachColour(
  digits: readonly Span[],
  visit: (digit: number, value: number, slot: number, colour: number) => void,
): void {
  digits.forEach((span, digit) => {
    for (let slot = span.firstSlot; slot < span.firstSlot + span.slots; slot++) {
      const weight = weightIn(span, slot);
      for (let value = 0, count = valueCountOf(span); value < count; value++)
        visit(digit, value, slot, Math.floor(value / weight) % span.colours);
    }
  });
}
