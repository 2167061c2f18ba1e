// This kernel is the inner loop of image intersection, which unrefined-set.ts explains. An element of the
// square subgroup is a u32 with one byte for each of its four factors, the corners in the lowest (see
// subgroup.ts).

const ELEMENT_SHIFT: u32 = 2;
const ELEMENT_BYTES: u32 = 1 << ELEMENT_SHIFT;
const FACTOR_BITS: u32 = 8;
const FACTOR_MASK: u32 = (1 << FACTOR_BITS) - 1;

const CORNERS: u32 = 0;
const FIRST_SLICE: u32 = 1;
const SECOND_SLICE: u32 = 2;
const THIRD_SLICE: u32 = 3;

function elementAt(at: usize): u32 {
  return load<u32>(at);
}

function setElementAt(at: usize, element: u32): void {
  store<u32>(at, element);
}

/** Returns one factor of a product. `row` is the fixed element's row in that factor's table of products. */
function productIn(factor: u32, row: usize, element: u32): u32 {
  return load<u8>(row + ((element >> (FACTOR_BITS * factor)) & FACTOR_MASK));
}

/** The place of an element is its number in mixed radix, as `SquareSubgroup.placeOf` gives it. */
function liesBeyond(distances: usize, place: u32, radius: i32): bool {
  return i32(load<u8>(distances + place)) > radius;
}

/**
 * Keeps, in place and in order, the elements whose product with one fixed element lies further than `radius`
 * from the identity. The last four arguments are that element's rows. Returns how many are kept.
 */
export function keepUnrefined(
  elements: usize,
  count: u32,
  radius: i32,
  distances: usize,
  sliceSize: u32,
  corners: usize,
  firstSlice: usize,
  secondSlice: usize,
  thirdSlice: usize,
): u32 {
  let kept = elements;
  for (let at = elements, end = elements + ELEMENT_BYTES * count; at < end; at += ELEMENT_BYTES) {
    const element = elementAt(at);
    let place = productIn(CORNERS, corners, element);
    place = place * sliceSize + productIn(FIRST_SLICE, firstSlice, element);
    place = place * sliceSize + productIn(SECOND_SLICE, secondSlice, element);
    place = place * sliceSize + productIn(THIRD_SLICE, thirdSlice, element);
    // Every element is written, and the next one overwrites it unless it is kept. So there is no branch.
    setElementAt(kept, element);
    kept += u32(liesBeyond(distances, place, radius)) << ELEMENT_SHIFT;
  }
  return u32(kept - elements) >> ELEMENT_SHIFT;
}
