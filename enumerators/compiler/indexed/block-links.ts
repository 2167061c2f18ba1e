// A link between blocks says where an action leads from one block, and how it permutes the rows and columns.
// If each bucket is one block, the links are tabulated. Otherwise there may be millions of blocks, so each link
// is worked out when it is needed. That takes some microseconds, which is little beside the work on a large block.

import { isIdentity, keyOf, type Permutation } from "../../../src/group/index.js";
import { type Core, type CoreState, play, transformed } from "../index.js";
import type { ActionList } from "./bucket-graph.js";
import type { SplitCoordinates } from "./coordinates.js";
import type { PointImage } from "./inner-maps.js";
import type { BlockFrames, BlockNumbering } from "./inner-numbering.js";
import type { InnerTables } from "./inner-tables.js";
import { between } from "./law-frames.js";
import type { EntryCoordinateTables, LinkTables } from "./link-tables.js";
import { listAt } from "./list-numbering.js";

/** A thread remembers the numbers of images with at most this many points in all. */
const MOST_REMEMBERED_POINTS = 2 ** 21;

export interface FollowedLink {
  readonly bucket: number;
  readonly block: number;
  readonly tieCount: number;
  /** These have a pair of images for each tie, except that ties which act alike share one. */
  readonly rowImages: readonly PointImage[];
  readonly columnImages: readonly PointImage[];
}

/**
 * Two ties act alike if they differ by a symmetry that moves nothing in the row or the column. Those symmetries form a
 * subgroup, so every pair of images stands for equally many ties.
 */
function linkTo(
  bucket: number,
  block: number,
  rowImages: readonly PointImage[],
  columnImages: readonly PointImage[],
): FollowedLink {
  const tieCount = rowImages.length;
  const isAlike = (first: number, second: number): boolean =>
    rowImages[first].number === rowImages[second].number &&
    columnImages[first].number === columnImages[second].number;
  if (!rowImages.some((_, tie) => tie > 0 && isAlike(0, tie)))
    return { bucket, block, tieCount, rowImages, columnImages };
  const distinct: number[] = [];
  for (let tie = 0; tie < tieCount; tie++)
    if (!distinct.some((kept) => isAlike(kept, tie))) distinct.push(tie);
  return {
    bucket,
    block,
    tieCount,
    rowImages: distinct.map((tie) => rowImages[tie]),
    columnImages: distinct.map((tie) => columnImages[tie]),
  };
}

export interface LinkFollower {
  /**
   * The action must be possible. The link leads to the least block of its class, or with `anyTie` to the block
   * that the bucket's first tie gives. That tie does not depend on the block.
   */
  follow(bucket: number, block: number, action: number, anyTie?: boolean): FollowedLink;
}

export function tabulatedImage({ images, degree }: InnerTables, number: number): PointImage {
  const points = listAt(images, degree, number);
  return { number, points, isIdentity: points.every((image, point) => image === point) };
}

export class TabulatedLinks implements LinkFollower {
  private readonly images: [rows: PointImage[], columns: PointImage[]] = [[], []];

  constructor(private readonly tables: LinkTables) {}

  follow(bucket: number, _block: number, action: number): FollowedLink {
    const { targets, actionCount, rows, columns } = this.tables;
    const link = bucket * actionCount + action;
    const [rowImages, columnImages] = this.images;
    return linkTo(
      targets[link],
      0,
      this.imagesOf(link, rows, rowImages),
      this.imagesOf(link, columns, columnImages),
    );
  }

  private imagesOf(link: number, coordinate: EntryCoordinateTables, known: PointImage[]): PointImage[] {
    const { tieStart } = this.tables;
    const images: PointImage[] = [];
    for (let tie = tieStart[link]; tie < tieStart[link + 1]; tie++) {
      const number = coordinate.imageOfTie[tie];
      known[number] ??= tabulatedImage(coordinate, number);
      images.push(known[number]);
    }
    return images;
  }
}

/**
 * This gives equal images the same number, as long as it remembers them. It forgets only between links, and a number is
 * never used again.
 */
class ImageNumbering {
  private readonly numbers = new Map<string, number>();
  private next = 0;

  numbered(imagesOfLink: readonly (readonly number[])[]): PointImage[] {
    if (this.numbers.size * imagesOfLink[0].length > MOST_REMEMBERED_POINTS) this.numbers.clear();
    return imagesOfLink.map((points) => {
      const key = keyOf(points);
      if (!this.numbers.has(key)) this.numbers.set(key, this.next++);
      return { number: this.numbers.get(key) as number, points, isIdentity: isIdentity(points) };
    });
  }
}

export class ComputedLinks implements LinkFollower {
  private readonly numberings = [new ImageNumbering(), new ImageNumbering()];
  /** The links of one block are mostly followed together. */
  private last = { bucket: -1, block: -1, sample: [] as CoreState };
  private lastFrames: BlockFrames | null | undefined;

  constructor(
    private readonly core: Core,
    private readonly coordinates: SplitCoordinates,
    private readonly actions: ActionList,
    private readonly tables: LinkTables,
    private readonly inner: BlockNumbering,
  ) {}

  follow(bucket: number, block: number, action: number, anyTie = false): FollowedLink {
    const { core, coordinates, actions, tables, inner } = this;
    const link = bucket * tables.actionCount + action;
    const before = this.sampleOf(bucket, block);
    const played = play(core, before, actions.cases[action]);
    if (!played) throw new Error("A link was followed that is not possible.");
    const { least, after, ties } = this.leastBlock(link, played.state, anyTie);
    const transforms = ties.map((tie) => actions.followedBy(played.by.transform, tie));
    this.lastFrames ??= inner.framesOf(before, bucket, block);
    const [framesBefore, framesAfter] = [this.lastFrames, inner.framesOf(after, tables.targets[link], least)];
    const imagesOf = (name: keyof BlockFrames): Permutation[] => {
      const coordinate = coordinates[name];
      const [placesBefore, placesAfter] = [coordinate.placesIn(before), coordinate.placesIn(after)];
      const images = transforms.map((by) => coordinate.imageOf(by, before, placesBefore, placesAfter));
      if (!framesBefore || !framesAfter) return images;
      return images.map((image) => between(framesBefore[name], image, framesAfter[name]));
    };
    return linkTo(
      tables.targets[link],
      least,
      this.numberings[0].numbered(imagesOf("row")),
      this.numberings[1].numbered(imagesOf("column")),
    );
  }

  /** Counts the symmetries that fix a block. Returns 0 if it is not the least of its class. */
  fixersOf(bucket: number, block: number): number {
    const identityLink = (bucket + 1) * this.tables.actionCount - 1;
    const { least, ties } = this.leastBlock(identityLink, this.sampleOf(bucket, block), false);
    return least === block ? ties.length : 0;
  }

  private leastBlock(
    link: number,
    state: CoreState,
    anyTie: boolean,
  ): { least: number; after: CoreState; ties: number[] } {
    const { tieStart, symmetryOfTie, targets } = this.tables;
    let best = { least: Number.POSITIVE_INFINITY, after: state, ties: [] as number[] };
    for (let tie = tieStart[link]; tie < (anyTie ? tieStart[link] + 1 : tieStart[link + 1]); tie++) {
      const symmetry = symmetryOfTie[tie];
      const after = symmetry === 0 ? state : transformed(state, this.core.symmetries[symmetry]);
      const block = this.inner.blockOf(after, targets[link]);
      if (block === null) throw new Error("A link leads to a block that has no number.");
      if (block < best.least) best = { least: block, after, ties: [] };
      if (block === best.least) best.ties.push(symmetry);
    }
    return best;
  }

  private sampleOf(bucket: number, block: number): CoreState {
    if (this.last.bucket !== bucket || this.last.block !== block) {
      this.last = { bucket, block, sample: this.inner.sampleOf(bucket, block) };
      this.lastFrames = undefined;
    }
    return this.last.sample;
  }
}
