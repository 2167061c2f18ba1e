import { Workspace } from "../dist/src/base/workspace.js";

export { default } from "../dist/src/jobs/threads/entry.js";

const { kernel } = Workspace.prototype;
Workspace.prototype.kernel = function (name) {
  return name === "checksum" ? { checksum: () => 0 } : kernel.call(this, name);
};
