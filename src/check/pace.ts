/** The checker calls this often, with the share of a level that is done. It may wait, or throw to stop the check. */
export type Pace = (depth: number, fraction: number) => Promise<void>;
