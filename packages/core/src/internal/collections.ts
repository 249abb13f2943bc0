// Lists, and answers that are kept for each object. Not a public API.
export { firstRepeat } from "../base/lists.js";
export { oncePer } from "../base/once-per.js";
