export * from "./destination.js";
export * from "./file-system.js";
export * from "./files.js";
export * from "./sealed-file.js";
