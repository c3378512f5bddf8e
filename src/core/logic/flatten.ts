export { locate } from "./locate.js";
export { flattenAsVersion2 as flatten } from "./version2.js";
