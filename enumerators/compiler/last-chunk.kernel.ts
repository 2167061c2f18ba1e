// This kernel serves last-chunk.ts.

/** Tests whether two lists of u32 begin with the same `bytes`. */
export function areEqual(first: usize, second: usize, bytes: u32): bool {
  let difference = i32x4.splat(0);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16)
    difference = v128.or(difference, v128.xor(v128.load(first + at), v128.load(second + at)));
  let rest: u32 = 0;
  for (; at < bytes; at += 4) rest |= load<u32>(first + at) ^ load<u32>(second + at);
  return rest === 0 && !v128.any_true(difference);
}
