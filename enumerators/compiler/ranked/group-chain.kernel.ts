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

/**
 * A source is a piece that some images turn into the first level's piece. As a look-up, it gives the least location
 * that any of those gives it. So many images cost little more than a few.
 */
@unmanaged
class Source extends Lookup {
  /** For each location, this has the address of the list of the images that do so. It ends where the next starts. */
  lists: usize;
}

/**
 * An image is known by the address of its look-ups, of which each level has one. The least images are found
 * digit by digit, and the `ties` are those that are least so far.
 */
@unmanaged
class Comparison {
  levels: usize;
  degree: u32;
  sources: usize;
  sourcesEnd: usize;
  /** This has room for an address for each image. */
  ties: usize;
  /** For each level so far, this has the address of the inverse that the ties' digit names. */
  path: usize;
}

export const SOURCE_BYTES: u32 = offsetof<Source>();
export const COMPARISON_BYTES: u32 = offsetof<Comparison>();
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

export function writeSource(source: Source, piece: u32, table: usize, lists: usize): void {
  writeLookup(source, piece, table);
  source.lists = lists;
}

export function writeComparison(
  comparison: Comparison,
  levels: usize,
  degree: u32,
  sources: usize,
  sourceCount: u32,
  ties: usize,
  path: usize,
): void {
  comparison.levels = levels;
  comparison.degree = degree;
  comparison.sources = sources;
  comparison.sourcesEnd = sources + sourceCount * SOURCE_BYTES;
  comparison.ties = ties;
  comparison.path = path;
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
 * Lists the images that give the first piece its least location, and returns the end of that list. The first digit
 * of a rank grows with that location, so no other image can be the least.
 */
function findTies(comparison: Comparison, state: usize): usize {
  const sources = comparison.sources;
  const sourcesEnd = comparison.sourcesEnd;
  let least = u32.MAX_VALUE;
  for (let source = sources; source < sourcesEnd; source += SOURCE_BYTES)
    least = min(least, locationBy(source, 0, state));
  let end = comparison.ties;
  for (let at = sources; at < sourcesEnd; at += SOURCE_BYTES) {
    if (locationBy(at, 0, state) !== least) continue;
    const source = changetype<Source>(at);
    const bounds = source.lists + (itemOf(state, source.source) << 2);
    for (let tie = load<usize>(bounds), last = load<usize>(bounds, 4); tie < last; tie += 4, end += 4)
      store<usize>(end, load<usize>(tie));
  }
  return end;
}

/** Returns the location that decides one digit of a tie, whose earlier digits are on the path. */
function siftedLocation(lookups: usize, place: u32, state: usize, path: usize): u32 {
  let location = locationBy(lookups, place, state);
  for (let step = path, end = path + (place << 2); step < end; step += 4)
    location = itemOf(load<usize>(step), location);
  return location;
}

/** The ties agree in the digits before `place`. This keeps those whose digit there is least, in their order. */
function narrowTies(comparison: Comparison, state: usize, place: u32, end: usize): usize {
  const ties = comparison.ties;
  const path = comparison.path;
  const before = changetype<Level>(comparison.levels + (place - 1) * LEVEL_BYTES);
  const digit = itemOf(before.digits, siftedLocation(load<usize>(ties), place - 1, state, path));
  store<usize>(path + ((place - 1) << 2), before.inverses + ((digit * comparison.degree) << 1));
  let least = u32.MAX_VALUE;
  let kept = ties;
  for (let tie = ties; tie < end; tie += 4) {
    const lookups = load<usize>(tie);
    const location = siftedLocation(lookups, place, state, path);
    kept = select<usize>(ties, kept, location < least);
    store<usize>(kept, lookups);
    kept += usize(location <= least) << 2;
    least = min(least, location);
  }
  return kept;
}

/** Writes the least rank among the images of each state, and as u32 how many images have it. */
export function rankClasses(
  states: usize,
  count: u32,
  tracked: u32,
  comparison: Comparison,
  depth: u32,
  scratch: usize,
  ranks: usize,
  fixers: usize,
): void {
  const ties = comparison.ties;
  for (let number: u32 = 0, state = states; number < count; number++, state += tracked << 1) {
    let end = findTies(comparison, state);
    for (let place: u32 = 1; place < depth && end > ties + 4; place++)
      end = narrowTies(comparison, state, place, end);
    const lookups = load<usize>(ties);
    for (let piece: u32 = 0; piece < depth; piece++)
      store<u16>(scratch + (piece << 1), locationBy(lookups, piece, state));
    store<u64>(ranks + (number << 3), rankOf(scratch, comparison.levels, depth, comparison.degree, scratch));
    store<u32>(fixers + (number << 2), (end - ties) >> 2);
  }
}

/**
 * Keeps, of a list of u32 leads with `length` digits, those that no image makes smaller, and returns their number
 * (see chain-leads.ts). `states` has a state for each. A lead settles only the pieces that have a 1 in `settled`, so
 * the comparison must have no other sources. Its first tie is the `identity` for as long as that is a tie.
 */
export function keepLeastLeads(
  states: usize,
  count: u32,
  tracked: u32,
  comparison: Comparison,
  length: u32,
  identity: usize,
  settled: usize,
  leads: usize,
): u32 {
  const ties = comparison.ties;
  let kept: u32 = 0;
  for (let number: u32 = 0, state = states; number < count; number++, state += tracked << 1) {
    let end = findTies(comparison, state);
    for (let place: u32 = 1; place < length && end > ties + 4 && load<usize>(ties) === identity; place++) {
      let known = ties;
      for (let tie = ties; tie < end; tie += 4) {
        const lookups = load<usize>(tie);
        store<usize>(known, lookups);
        known += itemOf(settled, changetype<Lookup>(lookups + place * LOOKUP_BYTES).source) << 2;
      }
      end = narrowTies(comparison, state, place, known);
    }
    store<u32>(leads + (kept << 2), load<u32>(leads + (number << 2)));
    kept += u32(load<usize>(ties) === identity);
  }
  return kept;
}
