import { keyOf } from "../../../src/group/index.js";

/** A numbering gives each distinct list the next number when it first meets it. */
export class ListNumbering {
  readonly items: (readonly number[])[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(item: readonly number[]): number {
    const key = keyOf(item);
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.items.push(item) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }
}

/** Puts lists of one width end to end. */
export function endToEnd(lists: readonly ArrayLike<number>[], width: number): Uint16Array {
  const flat = new Uint16Array(lists.length * width);
  lists.forEach((list, place) => {
    flat.set(list, place * width);
  });
  return flat;
}

export function listAt(flat: Uint16Array, width: number, place: number): Uint16Array {
  return flat.subarray(place * width, (place + 1) * width);
}

/** Makes a function that finds a list among those that stand end to end. Its map is built on first use. */
export function finder(
  flat: Uint16Array,
  width: number,
  count: number,
): (item: readonly number[]) => number | null {
  let numbers: Map<string, number> | undefined;
  return (item) => {
    numbers ??= new Map(
      Array.from({ length: count }, (_, place) => [keyOf(listAt(flat, width, place)), place]),
    );
    return numbers.get(keyOf(item)) ?? null;
  };
}
