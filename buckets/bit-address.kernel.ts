// A bit address names one bit of a bitmap in the form that is quickest to set. Its low 8 bits are the mask of
// the bit within its byte, and the bits above them are the offset of that byte.
//
// The tables of a prepared map (see `EntryMap`) hold bit addresses. The address of an entry's image is the
// sum of the address for its row and the address for its column. Only one of the two holds a mask: the
// column's if rows start on whole bytes, and the row's if a row is a single bit.

export const MASK_BITS: u32 = 8;

export function byteOffsetOf(address: u32): u32 {
  return address >> MASK_BITS;
}

/** Returns the number of the bit in the bitmap. The address must hold a mask. */
export function bitNumberOf(address: u32): u32 {
  return (byteOffsetOf(address) << 3) + ctz(address);
}
