import { TsFileError } from "@tsfile-js/core";
import { messageOf } from "@tsfile-js/core/internal/errors";
import { IoTDBError } from "@tsfile-js/core/iotdb";
import { failed, type Outcome } from "./job.js";

/** Grafana counts a status of 500 against the plugin, and any other against the query or source. */
export function failureOf(error: unknown): Outcome {
  const isKnown = error instanceof TsFileError || error instanceof IoTDBError;
  return failed(isKnown ? 400 : 500, messageOf(error));
}
