// This kernel ranks and moves states by a stabilizer chain (see group-chain.ts). A state is the location of each
// of the `tracked` pieces, as a u16. The piece of each of the `depth` levels comes first.

@unmanaged
class Level {
  radix: u32;
  /** These have a permutation of the `degree` locations for each digit, as u16. */
  elements: usize;
  inverses: usize;
  /** This gives the digit of each location of the level's piece. */
  digits: usize;
}

/** A look-up gives one piece of a product its location, from that of the piece with the number `source`. */
@unmanaged
class Lookup {
  source: u32;
  table: usize;
}

export const LEVEL_BYTES: u32 = offsetof<Level>();
export const LOOKUP_BYTES: u32 = offsetof<Lookup>();

export function writeLevel(level: Level, radix: u32, elements: usize, inverses: usize, digits: usize): void {
  level.radix = radix;
  level.elements = elements;
  level.inverses = inverses;
  level.digits = digits;
}

export function writeLookup(lookup: Lookup, source: u32, table: usize): void {
  lookup.source = source;
  lookup.table = table;
}

function itemOf(list: usize, place: u32): u32 {
  return load<u16>(list + (place << 1));
}

/** Maps the locations from `first` up to `end` of one list into another, which may be the same. */
function relocate(from: usize, to: usize, first: u32, end: u32, table: usize): void {
  for (let piece = first; piece < end; piece++)
    store<u16>(to + (piece << 1), itemOf(table, itemOf(from, piece)));
}

export function unrank(
  ranks: usize,
  count: u32,
  states: usize,
  tracked: u32,
  homes: usize,
  levels: usize,
  depth: u32,
  degree: u32,
): void {
  let state = states;
  for (let at = ranks, end = ranks + (count << 3); at < end; at += 8, state += tracked << 1) {
    let rest = load<u64>(at);
    for (let place = depth, from = homes; place > 0; place--, from = state) {
      const level = changetype<Level>(levels + (place - 1) * LEVEL_BYTES);
      const quotient = rest / level.radix;
      relocate(
        from,
        state,
        0,
        tracked,
        level.elements + ((u32(rest - quotient * level.radix) * degree) << 1),
      );
      rest = quotient;
    }
  }
}

function locationBy(lookups: usize, piece: u32, state: usize): u32 {
  const lookup = changetype<Lookup>(lookups + piece * LOOKUP_BYTES);
  return itemOf(lookup.table, itemOf(state, lookup.source));
}

export function apply(states: usize, count: u32, tracked: u32, lookups: usize, out: usize): void {
  for (let at: usize = 0, end: usize = (count * tracked) << 1; at < end; at += tracked << 1) {
    for (let piece: u32 = 0; piece < tracked; piece++)
      store<u16>(out + at + (piece << 1), locationBy(lookups, piece, states + at));
  }
}

/** `scratch` has room for one state, and may be the state itself. */
function rankOf(state: usize, levels: usize, depth: u32, degree: u32, scratch: usize): u64 {
  let total: u64 = 0;
  for (let place: u32 = 0, from = state; place < depth; place++, from = scratch) {
    const level = changetype<Level>(levels + place * LEVEL_BYTES);
    const digit = itemOf(level.digits, itemOf(from, place));
    total = total * level.radix + digit;
    relocate(from, scratch, place + 1, depth, level.inverses + ((digit * degree) << 1));
  }
  return total;
}

export function rank(
  states: usize,
  count: u32,
  tracked: u32,
  levels: usize,
  depth: u32,
  degree: u32,
  scratch: usize,
  ranks: usize,
): void {
  let state = states;
  for (let at = ranks, end = ranks + (count << 3); at < end; at += 8, state += tracked << 1)
    store<u64>(at, rankOf(state, levels, depth, degree, scratch));
}

/**
 * Lists in `ties` the look-ups of the symmetries that give the first piece its least location, and returns the end of
 * that list. The first digit of a rank grows with that location, so no other image can be the least.
 */
function findTies(state: usize, symmetries: usize, symmetriesEnd: usize, tracked: u32, ties: usize): usize {
  let least = u32.MAX_VALUE;
  let end = ties;
  for (let lookups = symmetries; lookups < symmetriesEnd; lookups += tracked * LOOKUP_BYTES) {
    const location = locationBy(lookups, 0, state);
    end = select<usize>(ties, end, location < least);
    store<usize>(end, lookups);
    end += usize(location <= least) << 2;
    least = min(least, location);
  }
  return end;
}

/**
 * Writes the least rank among the images of each state, and as u32 how many images have it. The look-ups of the
 * symmetries stand end to end. `scratch` has room for one state, and `ties` for an address for each symmetry.
 */
export function rankClasses(
  states: usize,
  count: u32,
  tracked: u32,
  levels: usize,
  depth: u32,
  degree: u32,
  scratch: usize,
  symmetries: usize,
  symmetriesEnd: usize,
  ties: usize,
  ranks: usize,
  fixers: usize,
): void {
  for (let place: u32 = 0, state = states; place < count; place++, state += tracked << 1) {
    let least = u64.MAX_VALUE;
    let equals: u32 = 0;
    for (
      let tie = ties, end = findTies(state, symmetries, symmetriesEnd, tracked, ties);
      tie < end;
      tie += 4
    ) {
      for (let piece: u32 = 0; piece < depth; piece++)
        store<u16>(scratch + (piece << 1), locationBy(load<usize>(tie), piece, state));
      const found = rankOf(scratch, levels, depth, degree, scratch);
      equals = select<u32>(1, equals + u32(found === least), found < least);
      least = min(least, found);
    }
    store<u64>(ranks + (place << 3), least);
    store<u32>(fixers + (place << 2), equals);
  }
}
