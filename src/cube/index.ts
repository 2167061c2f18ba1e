export * from "./geometry.js";
export * from "./groups.js";
export * from "./notation.js";
export * from "./pieces.js";
export * from "./sequences.js";
export { toFacelets } from "./stickers.js";
