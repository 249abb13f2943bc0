// The options of Apache's connector for IoTDB's tables, and ours for TLS and time limits.
import type { ConnectOptions } from "@tsfile-js/core/iotdb";
import { errorAt } from "../../plan/position.js";
import type { Read } from "../../plan/tree.js";
import { asFlag, asText, parseOptions } from "../text-options.js";

const PARSERS = {
  "iotdb.database": asText,
  "iotdb.table": asText,
  "iotdb.username": asText,
  "iotdb.password": asText,
  "iotdb.urls": asText,
  "iotdb.url": asText,
  "iotdb.tls": asFlag,
  "iotdb.tls.ca": asText,
  "iotdb.timeout": Number,
  "iotdb.connectTimeout": Number,
};

export interface IoTDBTable {
  readonly name: string;
  readonly access: ConnectOptions & { readonly database: string };
}

export function iotdbTableOf(given: Pick<Read, "options" | "at">): IoTDBTable {
  const options = parseOptions({ ...given, format: "iotdb" }, PARSERS);
  const required = (key: "iotdb.database" | "iotdb.table"): string => {
    if (options[key]) return options[key];
    throw errorAt("INVALID_OPTION", `An IoTDB table needs the option '${key}'.`, given.at);
  };
  const ca = options["iotdb.tls.ca"];
  const access = {
    database: required("iotdb.database"),
    urls: options["iotdb.urls"] ?? options["iotdb.url"],
    username: options["iotdb.username"],
    password: options["iotdb.password"],
    tls: (options["iotdb.tls"] ?? ca !== undefined) && { ca },
    timeout: options["iotdb.timeout"],
    connectTimeout: options["iotdb.connectTimeout"],
  };
  return { name: required("iotdb.table"), access };
}
