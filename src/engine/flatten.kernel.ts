// This kernel fills a flat table, which has 2 or 4 bits for each entry, with the first entry in the low bits.
// Its owner starts every entry at the top value, and lowers it once, by an amount that depends on its level.
// No entry goes below 0, so one subtraction of 64-bit words lowers 16 or 32 entries without a borrow.

const BYTE_BITS: u64 = 8;
/** Tables and bitmaps are both read in words of 64 bits. */
const WORD_BYTES: u32 = 8;
/** The tables `spreads` and `counts` hold u32. */
const U32_SHIFT: u32 = 2;

function wordAt(at: usize): u64 {
  return load<u64>(at);
}

function setWordAt(at: usize, word: u64): void {
  store<u64>(at, word);
}

/** Returns eight entries for the byte of a bitmap at `at`. Each is 1 if its bit is set, and 0 if not. */
function spreadOf(spreads: usize, at: usize): u64 {
  return u64(load<u32>(spreads + (u32(load<u8>(at)) << U32_SHIFT)));
}

/** Returns the address of the count of one value. */
function counterOf(counts: usize, value: u32): usize {
  return counts + (value << U32_SHIFT);
}

/** Subtracts `amount` from each entry that is in the bitmap. An entry has `bits` bits. */
export function subtract(
  table: usize,
  bits: u32,
  bitmap: usize,
  bytes: u32,
  amount: u32,
  spreads: usize,
): void {
  // This many bytes of the bitmap make one word of the table.
  const step: u32 = WORD_BYTES / bits;
  for (let word: u32 = 0; word < bytes; word += WORD_BYTES) {
    if (wordAt(bitmap + word) === 0) continue;
    for (let at = word; at < word + WORD_BYTES; at += step) {
      let ones: u64 = 0;
      for (let byte: u32 = 0; byte < step; byte++)
        ones |= spreadOf(spreads, bitmap + at + byte) << (BYTE_BITS * u64(bits) * u64(byte));
      setWordAt(table + at * bits, wordAt(table + at * bits) - ones * u64(amount));
    }
  }
}

/** Adds to `counts` how many entries have each value below `top`. */
export function countValues(table: usize, bits: u32, bytes: u32, top: u32, counts: usize): void {
  // This has the lowest bit of every entry, so a product with it repeats a value in all of them.
  const lowest = u64(-1) / ((u64(1) << u64(bits)) - 1);
  for (let at = table, end = table + bytes; at < end; at += WORD_BYTES) {
    const word = wordAt(at);
    if (word === lowest * u64(top)) continue;
    for (let value: u32 = 0; value < top; value++) {
      let differs = word ^ (lowest * u64(value));
      // These two shifts gather any difference within an entry into its lowest bit.
      differs = (differs >> u64(bits - 2)) | differs;
      differs = (differs >> 1) | differs;
      store<u32>(
        counterOf(counts, value),
        load<u32>(counterOf(counts, value)) + u32(popcnt(~differs & lowest)),
      );
    }
  }
}
