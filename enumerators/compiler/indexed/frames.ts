// An inner coordinate lists its slots in their order, and so leaves room for any order of its pieces. A small
// group has few of those orders: once three pieces of M24 are placed, the other 21 can lie in just 20,160 ways.
// But those are other ways in each block, and all blocks share one list of values.
//
// A frame mends that. It is a permutation of the points that one block applies before it looks a value up.
// Each block takes its frame from the link that first reaches it, so that this link changes no value. The
// values of every block are then those of the first, and the images generate only the stabilizer of that block.
// The price is that few links have the same image, so a search makes many more maps.

import { identity, invert, multiply, type Permutation } from "../../../src/group/index.js";
import { ListNumbering } from "./list-numbering.js";

/** These are the links of a space with one block in each bucket, as `LinkTables` numbers them. */
export interface BlockLinkLists {
  readonly actionCount: number;
  /** A link that is not possible has the target -1. */
  readonly targets: readonly number[];
  readonly tieStart: readonly number[];
}

/** These are the permutations that the ties make of one coordinate's points. */
export interface TieImages {
  readonly images: ListNumbering;
  readonly ofTie: number[];
}

/**
 * Gives each block a frame, and returns the images as they are in those frames. Whole cycles of the `favourite`
 * action are followed first, so that all its powers change no value either.
 */
export function applyFrames(
  { actionCount, targets, tieStart }: BlockLinkLists,
  { images, ofTie }: TieImages,
  degree: number,
  favourite: number,
): TieImages & { frames: Permutation[] } {
  const blockCount = targets.length / actionCount;
  const frames: Permutation[] = [];
  const inverses = images.items.map(invert);
  const queue: number[] = [];
  const reach = (first: number, firstFrame: Permutation): void => {
    for (let [block, frame] = [first, firstFrame]; block >= 0 && !frames[block]; ) {
      frames[block] = frame;
      queue.push(block);
      const link = block * actionCount + favourite;
      block = targets[link];
      if (block >= 0) frame = multiply(frame, inverses[ofTie[tieStart[link]]]);
    }
  };
  const framed: TieImages = { images: new ListNumbering(), ofTie: ofTie.map(() => 0) };
  for (let root = 0, done = 0; root < blockCount; root++) {
    if (!frames[root]) reach(root, identity(degree));
    for (; done < queue.length; done++) {
      const frame = frames[queue[done]];
      const unframe = invert(frame);
      for (let link = queue[done] * actionCount; link < (queue[done] + 1) * actionCount; link++) {
        const target = targets[link];
        if (target >= 0 && !frames[target]) reach(target, multiply(frame, inverses[ofTie[tieStart[link]]]));
        for (let tie = tieStart[link]; tie < tieStart[link + 1]; tie++)
          framed.ofTie[tie] = framed.images.numberOf(
            multiply(frames[target], multiply(images.items[ofTie[tie]], unframe)),
          );
      }
    }
  }
  return { ...framed, frames };
}
