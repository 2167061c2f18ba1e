// This kernel converts between whole packed states and short ones, which lack the last word (see implied-slot.ts). A
// short state has `words` u32. Up to a vector past the end of a list may be read or written.

/** The colours of the orbit's other slots imply that of the last. */
@unmanaged
class LastOrbit {
  /** Its fields have `width` bits each, and start at bits `firstOffset` to `lastOffset` of a state. */
  firstOffset: u32;
  lastOffset: u32;
  width: u32;
  /** A colour is `kind * modulus + twist`. This table gives each colour's twist, as u8. */
  modulus: u32;
  twistOf: usize;
  /** These are the sums over the whole orbit, of the colours without their twists, and of the twists. */
  untwistedSum: u32;
  twistSum: u32;
}

export const ORBIT_BYTES: u32 = offsetof<LastOrbit>();

export function writeOrbit(
  orbit: LastOrbit,
  firstOffset: u32,
  lastOffset: u32,
  width: u32,
  modulus: u32,
  twistOf: usize,
  untwistedSum: u32,
  twistSum: u32,
): void {
  orbit.firstOffset = firstOffset;
  orbit.lastOffset = lastOffset;
  orbit.width = width;
  orbit.modulus = modulus;
  orbit.twistOf = twistOf;
  orbit.untwistedSum = untwistedSum;
  orbit.twistSum = twistSum;
}

/** Copies whole vectors, and so may write past the end. */
function copyState(to: usize, from: usize, bytes: u32): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
}

function lastColourOf(state: usize, orbit: LastOrbit): u32 {
  const mask = (1 << orbit.width) - 1;
  let colours: u32 = 0;
  let twists: u32 = 0;
  for (let offset = orbit.firstOffset; offset < orbit.lastOffset; offset += orbit.width) {
    const colour = (load<u32>(state + (offset >> 3)) >> (offset & 7)) & mask;
    colours += colour;
    twists += load<u8>(orbit.twistOf + colour);
  }
  const twist = (orbit.twistSum + (orbit.modulus - 1) * twists) % orbit.modulus;
  return orbit.untwistedSum - (colours - twists) + twist;
}

/** The lists must not overlap. */
export function lengthen(states: usize, count: u32, words: u32, out: usize, orbit: LastOrbit): void {
  const bytes = words << 2;
  // A short state has this many of the low bits of its last colour already.
  const keptBits = (words << 5) - orbit.lastOffset;
  for (let state = states, end = states + count * bytes; state < end; state += bytes, out += bytes + 4) {
    copyState(out, state, bytes);
    store<u32>(out + bytes, lastColourOf(state, orbit) >> keptBits);
  }
}

/** The lists must not overlap. */
export function shorten(states: usize, count: u32, words: u32, out: usize): void {
  const bytes = words << 2;
  for (let end = out + count * bytes; out < end; out += bytes, states += bytes + 4)
    copyState(out, states, bytes);
}
