// Step 2 of Algorithm 2. See subgroup.ts for the form of an element.

/**
 * Keeps, in place, the elements whose product with one fixed element lies further than `radius` from the identity.
 * The four maps are that element's rows of the tables of products. Returns how many are kept.
 */
export function sift(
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
  for (let at = elements, end = elements + 4 * count; at < end; at += 4) {
    const element = load<u32>(at);
    let place: u32 = load<u8>(corners + (element & 255));
    place = place * sliceSize + load<u8>(firstSlice + ((element >> 8) & 255));
    place = place * sliceSize + load<u8>(secondSlice + ((element >> 16) & 255));
    place = place * sliceSize + load<u8>(thirdSlice + (element >> 24));
    store<u32>(kept, element);
    kept += u32(i32(load<u8>(distances + place)) > radius) << 2;
  }
  return u32(kept - elements) >> 2;
}
