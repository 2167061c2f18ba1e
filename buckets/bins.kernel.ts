// This kernel sorts values of one size into bins. A bin is a linked list of equal slabs from one pool, with
// the newest first. A bin's cursor is the address at which its next value goes.
//
// Each slab is aligned to its size, and its values end exactly at its end. So no value is ever split, and the
// cursor alone shows when a bin needs a new slab: it then lies on a slab boundary, or is still 0.

@unmanaged
class Header {
  /** This points to a table that has a cursor for each bin. */
  cursors: usize;
  slabBytes: usize;
  /** The slabs from `poolNext` up to `poolEnd` are free. */
  poolNext: usize;
  poolEnd: usize;
  /** The values of a slab start at this offset. */
  firstValue: usize;
}

@unmanaged
class Slab {
  /** This points to the slab that the bin filled before this one, or is 0. */
  previous: usize;
}

/** The owner leaves this much room for a `Header`, before the cursors. */
export const HEADER_BYTES: u32 = (offsetof<Header>() + 15) & ~15;
export const SLAB_HEADER_BYTES: u32 = offsetof<Slab>();
export const PREVIOUS_SLAB: u32 = offsetof<Slab>("previous");

const SAMPLED_PAIRS: u32 = 16;

/** Frees the whole pool. The owner sets the cursors to 0. */
export function reset(
  bins: Header,
  cursors: usize,
  slabBytes: usize,
  pool: usize,
  poolEnd: usize,
  firstValue: usize,
): void {
  bins.cursors = cursors;
  bins.slabBytes = slabBytes;
  bins.poolNext = pool;
  bins.poolEnd = poolEnd;
  bins.firstValue = firstValue;
}

/** Returns the cursor in a new slab that follows the full one, or 0 if the pool ran out. */
function nextSlab(bins: Header, cursor: usize): usize {
  const slab = bins.poolNext;
  if (slab === bins.poolEnd) return 0;
  bins.poolNext = slab + bins.slabBytes;
  changetype<Slab>(slab).previous = cursor === 0 ? 0 : cursor - bins.slabBytes;
  return slab + bins.firstValue;
}

/** Appends a list of values to one bin. Returns false if the pool ran out. */
function append(bins: Header, bin: u32, values: usize, end: usize): bool {
  const cursorAt = bins.cursors + (bin << 2);
  const slabBytes = bins.slabBytes;
  let cursor = load<usize>(cursorAt);
  while (values < end) {
    if ((cursor & (slabBytes - 1)) === 0) {
      cursor = nextSlab(bins, cursor);
      if (cursor === 0) return false;
    }
    const stop = min(end, values + slabBytes - (cursor & (slabBytes - 1)));
    for (; values + 16 <= stop; values += 16, cursor += 16) v128.store(cursor, v128.load(values));
    for (; values < stop; values += 4, cursor += 4) store<u32>(cursor, load<u32>(values));
  }
  store<usize>(cursorAt, cursor);
  return true;
}

/** Packed states go to bins by their hash, so each is copied by itself. */
function scatter(bins: Header, keys: usize, values: usize, count: u32, bytes: u32): bool {
  const cursors = bins.cursors;
  const slabMask = bins.slabBytes - 1;
  let value = values;
  for (let at = keys, end = keys + (count << 2); at < end; at += 4, value += bytes) {
    const key = load<i32>(at);
    if (key < 0) continue;
    let cursor = load<usize>(cursors + (key << 2));
    if ((cursor & slabMask) === 0) {
      cursor = nextSlab(bins, cursor);
      if (cursor === 0) return false;
    }
    store<usize>(cursors + (key << 2), cursor + bytes);
    // Two copies that may overlap cover any value of up to twice their size, without a loop.
    if (bytes <= 16) {
      store<u64>(cursor, load<u64>(value));
      store<u64>(cursor + bytes - 8, load<u64>(value + bytes - 8));
    } else {
      for (let done: usize = 0; done + 16 < bytes; done += 16)
        v128.store(cursor + done, v128.load(value + done));
      v128.store(cursor + bytes - 16, v128.load(value + bytes - 16));
    }
  }
  return true;
}

// The products of a split come in long stretches for one bin, so both functions find a stretch and then copy it
// whole. Those of a ranking may not, and the end of each short stretch would cost a wrong branch.

/** Tests whether the bin, which is a key shifted right, changes often. It looks at a few neighbours. */
function hasShortStretches(keys: usize, count: u32, shift: u32): bool {
  if (count < 2 * SAMPLED_PAIRS) return false;
  const stride = (count / SAMPLED_PAIRS) << 2;
  let changes: u32 = 0;
  for (let pair: u32 = 0, at = keys; pair < SAMPLED_PAIRS; pair++, at += stride)
    changes += u32((load<u32>(at) ^ load<u32>(at, 4)) >> shift !== 0);
  return changes >= SAMPLED_PAIRS / 4;
}

/** Puts each u32 in the bin `key >> shift`, and drops it unless that is in `[firstBin, endBin)`. */
function scatterWords(
  bins: Header,
  keys: usize,
  values: usize,
  count: u32,
  shift: u32,
  firstBin: u32,
  endBin: u32,
): bool {
  const cursors = bins.cursors;
  const slabMask = bins.slabBytes - 1;
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4) {
    const bin = load<u32>(keys + at) >> shift;
    if (bin - firstBin >= endBin - firstBin) continue;
    let cursor = load<usize>(cursors + (bin << 2));
    if ((cursor & slabMask) === 0) {
      cursor = nextSlab(bins, cursor);
      if (cursor === 0) return false;
    }
    store<u32>(cursor, load<u32>(values + at));
    store<usize>(cursors + (bin << 2), cursor + 4);
  }
  return true;
}

/** Puts each value of `words` u32 in the bin that `keys` names for it, or drops it if that is negative. */
export function addByKey(bins: Header, keys: usize, values: usize, count: u32, words: u32): bool {
  if (words > 1) return scatter(bins, keys, values, count, words << 2);
  if (hasShortStretches(keys, count, 0)) return scatterWords(bins, keys, values, count, 0, 0, i32.MAX_VALUE);
  const bytes: usize = count << 2;
  for (let from: usize = 0; from < bytes; ) {
    const key = load<u32>(keys + from);
    let to = from + 4;
    while (to + 16 <= bytes && i32x4.all_true(i32x4.eq(v128.load(keys + to), i32x4.splat(key)))) to += 16;
    while (to < bytes && load<u32>(keys + to) === key) to += 4;
    if (i32(key) >= 0 && !append(bins, key, values + from, values + to)) return false;
    from = to;
  }
  return true;
}

/** Puts each value in bin `value / divisor`, and drops it unless that bin is in `[firstBin, endBin)`. */
export function addByQuotient(
  bins: Header,
  values: usize,
  count: u32,
  divisor: u32,
  firstBin: u32,
  endBin: u32,
): bool {
  if (popcnt(divisor) === 1 && hasShortStretches(values, count, ctz(divisor)))
    return scatterWords(bins, values, values, count, ctz(divisor), firstBin, endBin);
  const end = values + (count << 2);
  const width = i32x4.splat(divisor);
  for (let from = values; from < end; ) {
    const bin = load<u32>(from) / divisor;
    const least = bin * divisor;
    let to = from + 4;
    while (to + 16 <= end && i32x4.all_true(i32x4.lt_u(i32x4.sub(v128.load(to), i32x4.splat(least)), width)))
      to += 16;
    while (to < end && load<u32>(to) - least < divisor) to += 4;
    if (bin >= firstBin && bin < endBin && !append(bins, bin, from, to)) return false;
    from = to;
  }
  return true;
}
