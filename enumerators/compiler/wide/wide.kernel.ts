// Packed states: each slot's colour is a field of a few bits, and the fields follow each other from bit 0.
//
// A probe reads one field and looks it up in a table of u16. A program is one probe for each slot, and
// writes their results as a new state. A test is a probe whose table says yes or no.

const PROBE_BYTES: u32 = 16;
// The fields of a probe.
const TABLE: usize = 0;
const MASK: usize = 4;
const BYTE: usize = 8;
const SHIFT: usize = 12;
const WIDTH: usize = 13;

function read(probe: usize, state: usize): u32 {
  const field =
    (load<u32>(state + load<u32>(probe, BYTE)) >> u32(load<u8>(probe, SHIFT))) & load<u32>(probe, MASK);
  return load<u16>(load<usize>(probe, TABLE) + (field << 1));
}

function run(program: usize, slots: u32, state: usize, out: usize): void {
  let bits: u64 = 0;
  let filled: u32 = 0;
  let at = out;
  for (let probe = program, end = program + slots * PROBE_BYTES; probe < end; probe += PROBE_BYTES) {
    bits |= u64(read(probe, state)) << filled;
    filled += load<u8>(probe, WIDTH);
    if (filled > 32) {
      store<u32>(at, u32(bits));
      at += 4;
      bits >>= 32;
      filled -= 32;
    }
  }
  store<u32>(at, u32(bits));
}

function anyHolds(tests: usize, count: u32, state: usize): bool {
  for (let test = tests, end = tests + count * PROBE_BYTES; test < end; test += PROBE_BYTES) {
    if (read(test, state) !== 0) return true;
  }
  return false;
}

/** Runs the program on each state that meets the guard, if there is one. Returns how many results are legal. */
export function multiply(
  states: usize,
  count: u32,
  words: u32,
  out: usize,
  program: usize,
  slots: u32,
  guard: usize,
  illegal: usize,
  illegalCount: u32,
): u32 {
  let kept: u32 = 0;
  for (let state = states, end = states + ((count * words) << 2); state < end; state += words << 2) {
    if (guard !== 0 && read(guard, state) === 0) continue;
    const product = out + ((kept * words) << 2);
    run(program, slots, state, product);
    kept += u32(!anyHolds(illegal, illegalCount, product));
  }
  return kept;
}

/**
 * Leaves in `ties` the programs that give the least image of the state, and counts them. Slot by slot it
 * drops those that give more than the least, so that few are followed past the first slot.
 */
function findLeast(state: usize, programs: usize, programCount: u32, slots: u32, ties: usize): u32 {
  for (let program: u32 = 0; program < programCount; program++)
    store<usize>(ties + (program << 2), programs + program * slots * PROBE_BYTES);
  const colours = ties + (programCount << 2);
  let bytes: usize = programCount << 2;
  for (let offset: u32 = 0; offset < slots * PROBE_BYTES && bytes > 4; offset += PROBE_BYTES) {
    let least: u32 = u32.MAX_VALUE;
    for (let at: usize = 0; at < bytes; at += 4) {
      const colour = read(load<usize>(ties + at) + offset, state);
      store<u32>(colours + at, colour);
      least = min(least, colour);
    }
    let kept: usize = 0;
    for (let at: usize = 0; at < bytes; at += 4) {
      store<usize>(ties + kept, load<usize>(ties + at));
      kept += usize(load<u32>(colours + at) === least) << 2;
    }
    bytes = kept;
  }
  return u32(bytes) >> 2;
}

export function leastImages(
  states: usize,
  count: u32,
  words: u32,
  out: usize,
  programs: usize,
  programCount: u32,
  slots: u32,
  ties: usize,
): void {
  for (let at: usize = 0, end: usize = (count * words) << 2; at < end; at += words << 2) {
    findLeast(states + at, programs, programCount, slots, ties);
    run(load<usize>(ties), slots, states + at, out + at);
  }
}

let unreduced: u32 = 0;

/** The states in the classes that the last call of `keepLeast` kept. */
export function weight(): u32 {
  return unreduced;
}

/** Drops the states that are not the least of their class. The first program is the identity. */
export function keepLeast(
  states: usize,
  count: u32,
  words: u32,
  programs: usize,
  programCount: u32,
  slots: u32,
  ties: usize,
): u32 {
  let kept: u32 = 0;
  unreduced = 0;
  for (let state = states, end = states + ((count * words) << 2); state < end; state += words << 2) {
    const fixers = findLeast(state, programs, programCount, slots, ties);
    if (load<usize>(ties) !== programs) continue;
    unreduced += programCount / fixers;
    const place = states + ((kept++ * words) << 2);
    if (place !== state) memory.copy(place, state, words << 2);
  }
  return kept;
}
