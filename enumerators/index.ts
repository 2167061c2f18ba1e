export * from "./catalogue.js";
export * from "./space.js";
