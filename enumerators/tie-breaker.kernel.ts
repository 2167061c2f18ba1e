// This kernel breaks ties between symmetries, four entries at a time. tie-breaker.ts gives the method. Lists
// are u32. The list `fixers` counts the symmetries that fix each entry, and has its sign bit set once some
// symmetry has given a smaller one.

/** Keeps in `least` the smaller of each pair. */
export function keepSmaller(least: usize, others: usize, count: u32): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 16) {
    v128.store(least + at, i32x4.min_u(v128.load(least + at), v128.load(others + at)));
  }
}

export function fill(out: usize, count: u32, value: u32): void {
  for (let at = out, end = out + (count << 2); at < end; at += 16) v128.store(at, i32x4.splat(value));
}

/** Updates `fixers` with the images of the entries under one more symmetry. */
export function compareImages(entries: usize, images: usize, count: u32, fixers: usize): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 16) {
    const entry = v128.load(entries + at);
    const image = v128.load(images + at);
    const counted = i32x4.sub(v128.load(fixers + at), i32x4.eq(image, entry));
    v128.store(fixers + at, v128.or(counted, i32x4.shl(i32x4.lt_s(image, entry), 31)));
  }
}

/** Returns the number of states in the classes of the entries whose `fixers` are positive. */
export function weigh(fixers: usize, count: u32, symmetryCount: u32): u32 {
  const order = f32x4.splat(f32(symmetryCount));
  let sums = i32x4.splat(0);
  // The lanes past the end of the list must count for nothing.
  v128.store(fixers + (count << 2), i32x4.splat(i32.MIN_VALUE));
  for (let at = fixers, end = fixers + (count << 2); at < end; at += 16) {
    // A stabilizer's order divides the group's, so the quotient is exact; a huge negative divisor gives 0.
    sums = i32x4.add(sums, i32x4.trunc_sat_f32x4_s(f32x4.div(order, f32x4.convert_i32x4_s(v128.load(at)))));
  }
  const pairs = i32x4.add(sums, v128.shuffle<u32>(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/**
 * Copies to `out` the entries whose `fixers` are positive, and counts them. `out` may overlap `entries` if it
 * starts no later.
 */
export function keepLeast(entries: usize, fixers: usize, count: u32, out: usize): u32 {
  let end = out;
  for (let at: usize = 0, stop: usize = count << 2; at < stop; at += 4) {
    store<u32>(end, load<u32>(entries + at));
    end += usize(load<i32>(fixers + at) > 0) << 2;
  }
  return u32(end - out) >> 2;
}
