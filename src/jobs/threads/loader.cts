// piscina tries `require` on a thread's file before `import`. If a thread is stopped while it requires an ES module,
// Node aborts the whole process. So piscina is given this CommonJS file, and waits for the promise that it exports.

import threads = require("node:worker_threads");

const { entryUrl } = threads.workerData as { readonly entryUrl: string };

export = import(entryUrl).then((entry): unknown => entry.default);
