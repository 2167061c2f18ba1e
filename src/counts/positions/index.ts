export { countPositions } from "./job.js";
