// This is XXH64 with seed 0, written from its published specification. A look-ahead reads and checks each
// block hundreds of times, and zlib's CRC-32 would be too slow for that.

const PRIME_1: u64 = (u64(0x9e3779b1) << 32) | 0x85ebca87;
const PRIME_2: u64 = (u64(0xc2b2ae3d) << 32) | 0x27d4eb4f;
const PRIME_3: u64 = (u64(0x165667b1) << 32) | 0x9e3779f9;
const PRIME_4: u64 = (u64(0x85ebca77) << 32) | 0xc2b2ae63;
const PRIME_5: u64 = (u64(0x27d4eb2f) << 32) | 0x165667c5;
const STRIPE_BYTES: usize = 32;

function absorb(lane: u64, input: u64): u64 {
  return rotl<u64>(lane + input * PRIME_2, 31) * PRIME_1;
}

function fold(hash: u64, lane: u64): u64 {
  return (hash ^ absorb(0, lane)) * PRIME_1 + PRIME_4;
}

/** Returns the low 32 bits of the hash. */
export function checksum(start: usize, length: u32): u32 {
  const end = start + length;
  let at = start;
  let hash = PRIME_5;
  if (at + STRIPE_BYTES <= end) {
    let a = PRIME_1 + PRIME_2;
    let b = PRIME_2;
    let c: u64 = 0;
    let d: u64 = 0 - PRIME_1;
    for (; at + STRIPE_BYTES <= end; at += STRIPE_BYTES) {
      a = absorb(a, load<u64>(at));
      b = absorb(b, load<u64>(at, 8));
      c = absorb(c, load<u64>(at, 16));
      d = absorb(d, load<u64>(at, 24));
    }
    hash = rotl<u64>(a, 1) + rotl<u64>(b, 7) + rotl<u64>(c, 12) + rotl<u64>(d, 18);
    hash = fold(fold(fold(fold(hash, a), b), c), d);
  }
  hash += length;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ absorb(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4)
    hash = rotl<u64>(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return u32(hash ^ (hash >> 32));
}
