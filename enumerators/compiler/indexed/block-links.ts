// A link between blocks says where an action leads from one block, and how it permutes the rows and columns.
// If each bucket is one block, the links are tabulated. Otherwise there may be millions of blocks, so each link
// is worked out when it is needed. That takes a few microseconds, which is little beside the work on a block.

import { isIdentity, keyOf } from "../../../src/group/index.js";
import { type Core, type CoreState, play, transformed } from "../index.js";
import type { ActionList } from "./bucket-graph.js";
import type { InnerCoordinate, SplitCoordinates } from "./coordinates.js";
import type { PointImage } from "./inner-maps.js";
import type { InnerTables } from "./inner-tables.js";
import type { EntryCoordinateTables, LinkTables } from "./link-tables.js";
import { finder, listAt } from "./list-numbering.js";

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
  private readonly findBlock: (points: readonly number[]) => number | null;
  private readonly numberings = [new ImageNumbering(), new ImageNumbering()];
  private last = { bucket: -1, block: -1, value: [] as CoreState };

  constructor(
    private readonly core: Core,
    private readonly coordinates: SplitCoordinates,
    private readonly actions: ActionList,
    private readonly tables: LinkTables,
    private readonly blocks: InnerTables,
  ) {
    this.findBlock = finder(blocks.values, blocks.width, blocks.count);
  }

  follow(bucket: number, block: number, action: number, anyTie = false): FollowedLink {
    const { core, coordinates, actions, tables } = this;
    const link = bucket * tables.actionCount + action;
    const before = this.outerValueOf(bucket, block);
    const played = play(core, before, actions.cases[action]);
    if (!played) throw new Error("A link was followed that is not possible.");
    const { least, after, ties } = this.leastBlock(link, played.state, anyTie);
    const imagesOf = (coordinate: InnerCoordinate, numbering: ImageNumbering): PointImage[] => {
      const [placesBefore, placesAfter] = [coordinate.placesIn(before), coordinate.placesIn(after)];
      return numbering.numbered(
        ties.map((tie) =>
          coordinate.imageOf(actions.followedBy(played.by.transform, tie), before, placesBefore, placesAfter),
        ),
      );
    };
    return linkTo(
      tables.targets[link],
      least,
      imagesOf(coordinates.row, this.numberings[0]),
      imagesOf(coordinates.column, this.numberings[1]),
    );
  }

  /** Counts the symmetries that fix a block. Returns 0 if it is not the least of its class. */
  fixersOf(bucket: number, block: number): number {
    const identityLink = (bucket + 1) * this.tables.actionCount - 1;
    const { least, ties } = this.leastBlock(identityLink, this.outerValueOf(bucket, block), false);
    return least === block ? ties.length : 0;
  }

  private leastBlock(
    link: number,
    state: CoreState,
    anyTie: boolean,
  ): { least: number; after: CoreState; ties: number[] } {
    const { tieStart, symmetryOfTie } = this.tables;
    let best = { least: Number.POSITIVE_INFINITY, after: state, ties: [] as number[] };
    for (let tie = tieStart[link]; tie < (anyTie ? tieStart[link] + 1 : tieStart[link + 1]); tie++) {
      const symmetry = symmetryOfTie[tie];
      const after = symmetry === 0 ? state : transformed(state, this.core.symmetries[symmetry]);
      const block = this.findBlock(this.coordinates.block.pointsOf(after));
      if (block === null) throw new Error("A link leads to a block that has no number.");
      if (block < best.least) best = { least: block, after, ties: [] };
      if (block === best.least) best.ties.push(symmetry);
    }
    return best;
  }

  private outerValueOf(bucket: number, block: number): CoreState {
    if (this.last.bucket !== bucket || this.last.block !== block) {
      const { coordinates, blocks } = this;
      const choices = coordinates.bucket.choicesIn(
        listAt(this.tables.buckets, this.core.orbitOf.length, bucket),
      );
      const value = coordinates.block
        .narrow(choices, listAt(blocks.values, blocks.width, block))
        .map(([colour]) => colour);
      this.last = { bucket, block, value };
    }
    return this.last.value;
  }
}
