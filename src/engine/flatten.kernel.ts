// This kernel fills a flat table, which has 2 or 4 bits for each entry, with the first entry in the low bits.
// Its owner starts every entry at the top value, and lowers it once, by an amount that depends on its level.
// No entry goes below 0, so one subtraction of 64-bit words lowers 16 or 32 entries without a borrow.

/**
 * Subtracts `amount` from each entry that is in the bitmap. `spreads` is a table of u32 that gives, for each
 * byte of a bitmap, the eight entries that are 1 where the byte has a bit.
 */
export function subtract(
  table: usize,
  bits: u32,
  bitmap: usize,
  bytes: u32,
  amount: u32,
  spreads: usize,
): void {
  const step: u32 = 8 / bits;
  for (let word: u32 = 0; word < bytes; word += 8) {
    if (load<u64>(bitmap + word) === 0) continue;
    for (let at = word; at < word + 8; at += step) {
      let ones: u64 = 0;
      for (let byte: u32 = 0; byte < step; byte++)
        ones |= u64(load<u32>(spreads + (u32(load<u8>(bitmap + at + byte)) << 2))) << u64(8 * bits * byte);
      store<u64>(table + at * bits, load<u64>(table + at * bits) - ones * u64(amount));
    }
  }
}

/** Adds to `counts`, as u32, how many entries have each value below `top`. */
export function countValues(table: usize, bits: u32, bytes: u32, top: u32, counts: usize): void {
  // This has the lowest bit of every entry, so a product with it repeats a value in all of them.
  const lowest = u64(-1) / ((u64(1) << u64(bits)) - 1);
  for (let at = table, end = table + bytes; at < end; at += 8) {
    const word = load<u64>(at);
    if (word === lowest * u64(top)) continue;
    for (let value: u32 = 0; value < top; value++) {
      let differs = word ^ (lowest * u64(value));
      // These two shifts gather any difference within an entry into its lowest bit.
      differs |= differs >> u64(bits - 2);
      differs |= differs >> 1;
      store<u32>(counts + (value << 2), load<u32>(counts + (value << 2)) + u32(popcnt(~differs & lowest)));
    }
  }
}
