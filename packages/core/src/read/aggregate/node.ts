export { runPipeline } from "./run-pipeline.js";

export function hasPipelines(): boolean {
  return true;
}
