// What the other tsfile-js packages share, without Observable Plot. Not a public API.
export { ADVICE, type Advice, type Advised } from "./advice.js";
export { svgFileOf } from "./draw/svg-file.js";
export { batchesOf, type PlotData } from "./gather/batches.js";
export { plotReady, plotReadyBatches, type PlotReadyOptions } from "./ready/plot-ready.js";
