// As much of Spark Connect's protocol as we speak.
import protobuf from "protobufjs";

const HEAD = "string sessionId = 1; User user = 2;";

const { root } = protobuf.parse(`
  syntax = "proto3";

  message User { string id = 1; }
  message Text { string text = 1; }
  message Empty {}

  message Relation {
    Common common = 1;
    Read read = 2;
    Text sql = 10;
    Alias alias = 16;
    MapPartitions mapPartitions = 28;
    WithRelations withRelations = 41;
  }
  message Common { optional int64 planId = 2; }
  message Read { DataSource source = 2; }
  message DataSource { string format = 1; string schema = 2; map<string, string> options = 3; }
  message Alias { Relation input = 1; string name = 2; }
  message WithRelations { Relation root = 1; repeated Relation references = 2; }
  message MapPartitions { Relation input = 1; Function function = 2; }
  message Function { string name = 1; bool deterministic = 2; PythonFunction python = 4; }
  message PythonFunction { Type output = 1; int32 kind = 2; bytes pickle = 3; string version = 4; }
  message Type { Text unparsed = 24; }

  message Command { Register register = 12; }
  message Register { string name = 1; PythonSource python = 2; }
  message PythonSource { bytes pickle = 1; string version = 2; }
  message Plan { Relation root = 1; Command command = 2; }

  message ExecutePlan {
    ${HEAD} Plan plan = 3; string client = 4; repeated Option options = 5;
    string operationId = 6; string serverSessionId = 8;
  }
  message Option { Reattachment reattach = 1; }
  message Reattachment { bool isWanted = 1; }
  message ExecutePlanReply { Rows rows = 2; string replyId = 13; Empty complete = 14; }
  message Rows { bytes arrow = 2; }

  message ReattachExecute {
    ${HEAD} string operationId = 3; string lastReplyId = 5; string serverSessionId = 6;
  }
  message ReleaseExecute { ${HEAD} string operationId = 3; Empty all = 5; }

  message AnalyzePlan { ${HEAD} Explain explain = 5; string serverSessionId = 17; }
  message Explain { Plan plan = 1; int32 mode = 2; }
  message AnalyzePlanReply { Text explain = 3; }

  message Config { ${HEAD} ConfigOperation operation = 3; }
  message ConfigReply { string serverSessionId = 4; }
  message ConfigOperation { Pairs set = 1; }
  message Pairs { repeated Pair pairs = 1; }
  message Pair { string key = 1; optional string value = 2; }

  message AddArtifacts { ${HEAD} Artifacts batch = 3; string serverSessionId = 7; }
  message Artifacts { repeated Artifact artifacts = 1; }
  message Artifact { string name = 1; Chunk chunk = 2; }
  message Chunk { bytes data = 1; int64 crc = 2; }
  message AddArtifactsReply { repeated Receipt receipts = 1; }
  message Receipt { bool isSound = 2; }

  message Interrupt { ${HEAD} int32 kind = 4; string operationId = 6; }
  message ReleaseSession { ${HEAD} }

  message FetchErrorDetails { ${HEAD} string errorId = 3; }
  message FetchErrorDetailsReply { repeated Failure failures = 2; }
  message Failure { string message = 2; }

  message Status { repeated Detail details = 3; }
  message Detail { ErrorInfo info = 2; }
  message ErrorInfo { map<string, string> metadata = 3; }
`);

export function encode(name: string, message: object): Buffer {
  return Buffer.from(root.lookupType(name).encode(message).finish());
}

/** A reply that is not described above is taken as empty. */
export function decode(name: string, bytes: Uint8Array): unknown {
  return root.lookupType(root.lookup(name) ? name : "Empty").decode(bytes);
}
