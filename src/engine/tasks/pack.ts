// These are the tasks of packing, which ../packing.ts explains.

import { bucketsOf, type Level, nibbleBytes, openBucket } from "../../../buckets/index.js";
import type { Range } from "../../base/ranges.js";
import {
  eachBucket,
  type SegmentResult,
  type SegmentTask,
  type TaskContext,
  writeSegment,
} from "./context.js";

export interface SurveyTask {
  /** These levels are consecutive, and few enough for one pack. */
  readonly levels: readonly Level[];
  /** A bucket is dense if its runs take this multiple of the room that nibbles would. */
  readonly leastByteRatio: number;
  /** A range of dense buckets is cut where its pack would pass this size. */
  readonly fileBytes: number;
}

export interface DenseRange extends Range {
  /** This many of the first levels are packed already. */
  readonly skipped: number;
  readonly bytes: number;
}

export interface PackTask extends SegmentTask {
  readonly levels: readonly Level[];
}

/** Finds the ranges of buckets that are dense enough to pack, from the indexes of the files alone. */
export function survey({ space, store }: TaskContext, task: SurveyTask): DenseRange[] {
  const { bucketCount, blocksPerBucket, blockSize } = space.layout;
  const [runBytes, skipped] = [0, 0].map(() => new Float64Array(bucketCount));
  task.levels.forEach((level, place) => {
    for (const { from, to } of level.filter(({ nibble }) => nibble !== 0)) {
      runBytes.fill(0, from, to);
      skipped.fill(place + 1, from, to);
    }
    for (const { bucket, isPacked, bytes } of bucketsOf(store, level))
      if (!isPacked) runBytes[bucket] += bytes;
  });

  const dense: { -readonly [Field in keyof DenseRange]: number }[] = [];
  const isDense = (bucket: number, blocks: number): boolean =>
    runBytes[bucket] > 0 && runBytes[bucket] >= task.leastByteRatio * blocks * nibbleBytes(blockSize);
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    if (!isDense(bucket, 1)) continue;
    let blocks = 0;
    for (let block = 0; block < blocksPerBucket; block++) if (space.weightOf(bucket, block) !== 0) blocks++;
    if (!isDense(bucket, blocks)) continue;
    const bytes = blocks * nibbleBytes(blockSize);
    const last = dense.at(-1);
    if (last?.to === bucket && last.skipped === skipped[bucket] && last.bytes + bytes <= task.fileBytes) {
      last.to++;
      last.bytes += bytes;
    } else {
      dense.push({ from: bucket, to: bucket + 1, skipped: skipped[bucket], bytes });
    }
  }
  return dense;
}

export function pack(context: TaskContext, task: PackTask): Promise<SegmentResult> {
  return writeSegment(context, task, (writer) => {
    for (const bucket of eachBucket(context, task.buckets)) {
      const levels = task.levels.map((level) => openBucket(context.store, level, bucket)?.readAhead());
      for (let block = 0; block < context.space.layout.blocksPerBucket; block++) {
        if (!levels.some((stored) => stored?.sizeOf(block))) continue;
        writer.addNibbles(bucket, block, levels);
      }
    }
  });
}
