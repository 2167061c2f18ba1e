// These functions find the least among the keys of a state's images (see image-keys.ts).

/** The keys are u16, and are summed in groups of this many, which fill four vectors. */
export const GROUP_KEYS: u32 = 32;
export const GROUP_BYTES: u32 = 2 * GROUP_KEYS;

/** Stores a group of keys, and returns the least of each lane so far. */
export function storeGroup(group: usize, a: v128, b: v128, c: v128, d: v128, least: v128): v128 {
  v128.store(group, a, 0);
  v128.store(group, b, 16);
  v128.store(group, c, 32);
  v128.store(group, d, 48);
  return i16x8.min_u(least, i16x8.min_u(i16x8.min_u(a, b), i16x8.min_u(c, d)));
}

export function leastInEveryLane(keys: v128): v128 {
  let least = i16x8.min_u(keys, v128.shuffle<u32>(keys, keys, 2, 3, 0, 1));
  least = i16x8.min_u(least, v128.shuffle<u32>(least, least, 1, 0, 3, 2));
  return i16x8.min_u(least, v128.or(i32x4.shl(least, 16), i32x4.shr_u(least, 16)));
}

function tiesOfHalf(keys: usize, least: v128): u32 {
  return i8x16.bitmask(
    i8x16.narrow_i16x8_s(i16x8.eq(v128.load(keys), least), i16x8.eq(v128.load(keys, 16), least)),
  );
}

/** Returns a bit for each key of a group, which is set if that key is the least. */
export function tiesOfGroup(group: usize, least: v128): u32 {
  return tiesOfHalf(group, least) | (tiesOfHalf(group + GROUP_BYTES / 2, least) << 16);
}
