// How states are numbered: what a space and the level array must agree on.

export * from "./layout.js";
export * from "./wide.js";
