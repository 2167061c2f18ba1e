/**
 * The shape of the level array. An index is a bucket, a block within it and an entry within that.
 * Its offset, `block * blockSize + entry`, is below 2^31, so that a spill file holds it in four bytes.
 */
export interface Layout {
  readonly bucketCount: number;
  readonly blocksPerBucket: number;
  readonly blockSize: number;
}

export interface Index {
  readonly bucket: number;
  readonly block: number;
  readonly entry: number;
}

export function indexSize({ bucketCount, blocksPerBucket, blockSize }: Layout): number {
  return bucketCount * blocksPerBucket * blockSize;
}
