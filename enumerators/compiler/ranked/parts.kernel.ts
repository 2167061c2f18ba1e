// This kernel ranks states by a chain of parts (see part-chain.ts). A state has a byte for each sticker (see stickers.ts),
// and a permutation is a shuffle of the bytes of each orbit. It works a level at a time on a whole list, so that the
// look-ups of different states overlap.

const VECTOR_BYTES: u32 = 16;
/** A symmetry has a table of this many colours for each byte of an image. */
export const COLOUR_TABLE_BYTES: u32 = 128;

@unmanaged
class Orbit {
  offset: u32;
  bytes: u32;
}

/** This is a cell of a hash table, which takes the key of a value to its digit. No key is 0. */
@unmanaged
class Cell {
  key: u64;
  digit: u32;
}

@unmanaged
class Level {
  /** One more in this digit adds `span` to a rank. */
  span: u64;
  radix: u32;
  /** The part lies in the first of these orbits. The others are those that have later parts. */
  orbits: usize;
  orbitsEnd: usize;
  firstColour: u32;
  colours: u32;
  /** This is a state whose bytes are all ones for the stickers that the part may have, and otherwise zeroes. */
  mask: usize;
  /** These have a shuffle for each digit. The first gives the part its value, and the second brings it home. */
  outward: usize;
  homeward: usize;
  /** The hash table has 2^cellBits cells. */
  cells: usize;
  cellBits: u32;
}

const ORBIT_BYTES: u32 = offsetof<Orbit>();
export const CELL_BYTES: u32 = (offsetof<Cell>() + 7) & ~7;
export const LEVEL_BYTES: u32 = (offsetof<Level>() + 7) & ~7;

function shuffleOrbit(state: usize, bytes: u32, sources: usize, out: usize): void {
  const a = v128.load(state);
  if (bytes === VECTOR_BYTES) {
    v128.store(out, i8x16.swizzle(a, v128.load(sources)));
    return;
  }
  // These may belong to the next orbit, and no source then names them.
  const b = v128.load(state, 16);
  const c = v128.load(state, 32);
  const d = v128.load(state, 48);
  const step = i8x16.splat(i8(VECTOR_BYTES));
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const inA = v128.load(sources + at);
    const inB = i8x16.sub(inA, step);
    const inC = i8x16.sub(inB, step);
    const first = v128.or(i8x16.swizzle(a, inA), i8x16.swizzle(b, inB));
    v128.store(
      out + at,
      v128.or(first, v128.or(i8x16.swizzle(c, inC), i8x16.swizzle(d, i8x16.sub(inC, step)))),
    );
  }
}

/** Shuffles some orbits of a state. `out` may be the state itself. */
function shuffle(state: usize, orbits: usize, orbitsEnd: usize, sources: usize, out: usize): void {
  for (let at = orbits; at < orbitsEnd; at += ORBIT_BYTES) {
    const offset = changetype<Orbit>(at).offset;
    shuffleOrbit(state + offset, changetype<Orbit>(at).bytes, sources + offset, out + offset);
  }
}

/** A key has a bit for each sticker of the part. */
function keyOf(level: Level, state: usize): u64 {
  const orbit = changetype<Orbit>(level.orbits);
  const first = i8x16.splat(i8(level.firstColour + 1));
  const colours = i8x16.splat(i8(level.colours));
  let key: u64 = 0;
  for (let at: usize = orbit.offset, end = at + orbit.bytes; at < end; at += VECTOR_BYTES) {
    const hasColour = i8x16.lt_u(i8x16.sub(v128.load(state + at), first), colours);
    key = (key << VECTOR_BYTES) | u64(i8x16.bitmask(v128.and(hasColour, v128.load(level.mask + at))));
  }
  return key;
}

/** Returns the cell that has a key, or else the empty one that would get it. */
function cellOf(level: Level, key: u64): Cell {
  const mask: u32 = (1 << level.cellBits) - 1;
  let place = u32((key * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15)) >> (64 - level.cellBits));
  let cell = changetype<Cell>(level.cells + place * CELL_BYTES);
  while (cell.key !== key && cell.key !== 0) {
    place = (place + 1) & mask;
    cell = changetype<Cell>(level.cells + place * CELL_BYTES);
  }
  return cell;
}

export function writeLevel(
  level: Level,
  span: f64,
  radix: u32,
  orbits: usize,
  orbitCount: u32,
  firstColour: u32,
  colours: u32,
  mask: usize,
  outward: usize,
  homeward: usize,
): void {
  level.span = u64(span);
  level.radix = radix;
  level.orbits = orbits;
  level.orbitsEnd = orbits + orbitCount * ORBIT_BYTES;
  level.firstColour = firstColour;
  level.colours = colours;
  level.mask = mask;
  level.outward = outward;
  level.homeward = homeward;
}

/** Fills the hash table of a level, which must be zeroes. `spare` has room for a state. */
export function listKeys(
  level: Level,
  cells: usize,
  cellBits: u32,
  start: usize,
  stateBytes: u32,
  spare: usize,
): void {
  level.cells = cells;
  level.cellBits = cellBits;
  for (let digit: u32 = 0; digit < level.radix; digit++) {
    shuffle(start, level.orbits, level.orbits + ORBIT_BYTES, level.outward + digit * stateBytes, spare);
    const key = keyOf(level, spare);
    const cell = cellOf(level, key);
    cell.key = key;
    cell.digit = digit;
  }
}

export function move(
  states: usize,
  count: u32,
  stateBytes: u32,
  orbits: usize,
  orbitCount: u32,
  sources: usize,
  out: usize,
): void {
  for (let at: usize = 0, end: usize = count * stateBytes; at < end; at += stateBytes)
    shuffle(states + at, orbits, orbits + orbitCount * ORBIT_BYTES, sources, out + at);
}

/** Each byte of an image has its source in a list of u32, and a table that recolours it. */
export function writeImages(
  states: usize,
  count: u32,
  stateBytes: u32,
  sources: usize,
  tables: usize,
  out: usize,
): void {
  const end: usize = count * stateBytes;
  for (let byte: u32 = 0; byte < stateBytes; byte++) {
    const source = load<i32>(sources + (byte << 2));
    // The padding has no source. It is still zero from the states themselves, which were ranked first.
    if (source < 0) continue;
    const from = states + source;
    const to = out + byte;
    const table = tables + byte * COLOUR_TABLE_BYTES;
    for (let at: usize = 0; at < end; at += stateBytes)
      store<u8>(to + at, load<u8>(table + load<u8>(from + at)));
  }
}

/** This uses up the ranks. It shuffles all the orbits, since one that has no digits may yet follow from the others. */
export function unrank(
  ranks: usize,
  count: u32,
  levels: usize,
  levelCount: u32,
  start: usize,
  stateBytes: u32,
  orbits: usize,
  orbitCount: u32,
  states: usize,
): void {
  for (let at: usize = 0, end: usize = count * stateBytes; at < end; at += stateBytes)
    for (let byte: usize = 0; byte < stateBytes; byte += VECTOR_BYTES)
      v128.store(states + at + byte, v128.load(start + byte));
  for (let place = levelCount; place > 0; place--) {
    const level = changetype<Level>(levels + (place - 1) * LEVEL_BYTES);
    for (let at = ranks, state = states; at < ranks + (count << 3); at += 8, state += stateBytes) {
      const rest = load<u64>(at) / level.radix;
      const digit = u32(load<u64>(at) - rest * level.radix);
      store<u64>(at, rest);
      shuffle(state, orbits, orbits + orbitCount * ORBIT_BYTES, level.outward + digit * stateBytes, state);
    }
  }
}

/** An image is a rival while its digits so far do not make it greater than the least rank that its state has had. */
@unmanaged
class Rival {
  rank: u64;
  place: u32;
  digit: u32;
}

export const RIVAL_BYTES: u32 = offsetof<Rival>();

/** Gives each rival its next digit, drops those that it makes too great, and returns the end of the others. */
function addDigit(
  level: Level,
  images: usize,
  stateBytes: u32,
  ranks: usize,
  rivals: usize,
  end: usize,
): usize {
  let kept = rivals;
  for (let at = rivals; at < end; at += RIVAL_BYTES) {
    const place = changetype<Rival>(at).place;
    const digit = cellOf(level, keyOf(level, images + place * stateBytes)).digit;
    const rank = changetype<Rival>(at).rank + level.span * digit;
    const rival = changetype<Rival>(kept);
    rival.rank = rank;
    rival.place = place;
    rival.digit = digit;
    kept += RIVAL_BYTES & (0 - u32(rank <= load<u64>(ranks + (place << 3))));
  }
  return kept;
}

/**
 * Lowers each u64 of `ranks` to the rank of an image, if that is less. Each u32 of `fixers` counts the images that have had
 * the least rank. This uses up the images.
 */
export function keepLeastRanks(
  images: usize,
  count: u32,
  levels: usize,
  levelCount: u32,
  stateBytes: u32,
  rivals: usize,
  ranks: usize,
  fixers: usize,
): void {
  let end = rivals;
  for (let place: u32 = 0; place < count; place++, end += RIVAL_BYTES) {
    changetype<Rival>(end).rank = 0;
    changetype<Rival>(end).place = place;
  }
  for (let place: u32 = 0; place < levelCount; place++) {
    const level = changetype<Level>(levels + place * LEVEL_BYTES);
    end = addDigit(level, images, stateBytes, ranks, rivals, end);
    for (let at = rivals; at < end && place + 1 < levelCount; at += RIVAL_BYTES) {
      const rival = changetype<Rival>(at);
      const image = images + rival.place * stateBytes;
      shuffle(image, level.orbits, level.orbitsEnd, level.homeward + rival.digit * stateBytes, image);
    }
  }
  for (let at = rivals; at < end; at += RIVAL_BYTES) {
    const rival = changetype<Rival>(at);
    const least = ranks + (rival.place << 3);
    const fixer = fixers + (rival.place << 2);
    store<u32>(fixer, select<u32>(load<u32>(fixer) + 1, 1, rival.rank === load<u64>(least)));
    store<u64>(least, rival.rank);
  }
}
