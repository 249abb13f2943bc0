// As much of Grafana's plugin protocol as a data source needs.
import type { MethodDefinition } from "@grpc/grpc-js";
import protobuf from "protobufjs";

const { root } = protobuf.parse(`
  syntax = "proto3";

  message Instance { bytes jsonData = 8; map<string, string> secrets = 9; }
  message Context { Instance instance = 5; }
  message Strings { repeated string values = 1; }

  message Range { int64 from = 1; int64 to = 2; }
  message StoredQuery {
    string refId = 1;
    int64 maxDataPoints = 2;
    int64 intervalMs = 3;
    Range range = 4;
    bytes json = 5;
  }
  message QueryRequest {
    Context context = 1;
    map<string, string> headers = 2;
    repeated StoredQuery queries = 3;
  }
  message Answer {
    repeated bytes frames = 1;
    string error = 2;
    int32 status = 4;
    string errorSource = 5;
  }
  message QueryReply { map<string, Answer> answers = 1; }

  message HealthRequest { Context context = 1; }
  message HealthReply { int32 status = 1; string message = 2; }

  message ResourceRequest { Context context = 1; string path = 2; string url = 4; }
  message ResourceReply { int32 code = 1; map<string, Strings> headers = 2; bytes body = 3; }

  message Empty {}
  message Serving { int32 status = 1; }
`);

export interface WithContext {
  readonly context: {
    readonly instance: { readonly jsonData: Uint8Array; secrets: Record<string, string> } | null;
  } | null;
}

export interface QueryMessage {
  readonly refId: string;
  readonly maxDataPoints: number;
  readonly intervalMs: number;
  readonly range: { readonly from: number; readonly to: number } | null;
  readonly json: Uint8Array;
}

export interface QueryRequest extends WithContext {
  readonly headers: Readonly<Record<string, string>>;
  readonly queries: readonly QueryMessage[];
}

export interface ResourceRequest extends WithContext {
  readonly path: string;
  readonly url: string;
}

function method(
  path: string,
  request: string,
  reply: string,
  responseStream = false,
): MethodDefinition<object, object> {
  const encoder = (name: string) => (message: object) =>
    Buffer.from(root.lookupType(name).encode(message).finish());
  const decoder = (name: string) => (bytes: Buffer) => {
    const type = root.lookupType(name);
    return type.toObject(type.decode(bytes), { longs: Number, defaults: true });
  };
  return {
    path,
    requestStream: false,
    responseStream,
    requestSerialize: encoder(request),
    requestDeserialize: decoder(request),
    responseSerialize: encoder(reply),
    responseDeserialize: decoder(reply),
  };
}

export const METHODS = {
  queryData: method("/pluginv2.Data/QueryData", "QueryRequest", "QueryReply"),
  checkHealth: method("/pluginv2.Diagnostics/CheckHealth", "HealthRequest", "HealthReply"),
  callResource: method("/pluginv2.Resource/CallResource", "ResourceRequest", "ResourceReply", true),
  ping: method("/grpc.health.v1.Health/Check", "Empty", "Serving"),
  shutdown: method("/plugin.GRPCController/Shutdown", "Empty", "Empty"),
};
