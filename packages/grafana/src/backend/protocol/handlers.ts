// Turns Grafana's calls into jobs, and their outcomes into replies.
import { setMaxListeners } from "node:events";
import type * as grpc from "@grpc/grpc-js";
import type { Consumer, Instance, Job, Outcome } from "../job.js";
import type { Pool } from "../pool/pool.js";
import type { QueryRequest, ResourceRequest, WithContext } from "./services.js";

const HEALTHY = 1;
const UNHEALTHY = 2;

type Call<Request> = grpc.ServerUnaryCall<Request, object>;

export function handlersOf(pool: Pool): grpc.UntypedServiceImplementation {
  async function queryData(call: Call<QueryRequest>): Promise<object> {
    const { headers, queries } = call.request;
    const [instance, signal] = [instanceOf(call.request), signalOf(call)];
    const consumer = consumerOf(headers);
    const answers = queries.map(async (query): Promise<[string, object]> => {
      const outcome = await pool.run({ kind: "query", instance, query, consumer }, signal);
      return [query.refId, answerOf(outcome)];
    });
    return { answers: Object.fromEntries(await Promise.all(answers)) };
  }

  async function checkHealth(call: Call<WithContext>): Promise<object> {
    const job: Job = { kind: "health", instance: instanceOf(call.request) };
    const { failure, body } = await pool.run(job, signalOf(call));
    return { status: failure ? UNHEALTHY : HEALTHY, message: failure?.message ?? body };
  }

  async function callResource(
    call: grpc.ServerWritableStream<ResourceRequest, object>,
  ): Promise<void> {
    const { path, url } = call.request;
    const job: Job = { kind: "resource", instance: instanceOf(call.request), path, url };
    const { failure, body } = await pool.run(job, signalOf(call));
    call.write({
      code: failure?.status ?? 200,
      headers: { "Content-Type": { values: ["application/json"] } },
      body: Buffer.from(JSON.stringify(failure ? { message: failure.message } : body)),
    });
    call.end();
  }

  return {
    queryData: unary(queryData),
    checkHealth: unary(checkHealth),
    callResource: (call: Parameters<typeof callResource>[0]) => void callResource(call),
    ping: unary(() => Promise.resolve({ status: HEALTHY })),
  };
}

/** Grafana puts `http_` before the headers that it forwards from a request. */
function consumerOf(headers: QueryRequest["headers"]): Consumer {
  const names = Object.keys(headers)
    .filter((name) => headers[name] !== "false")
    .map((name) => name.toLowerCase().replace(/^http_/, ""));
  if (names.includes("fromalert")) return "alert";
  return names.includes("x-grafana-from-expr") ? "expression" : "panel";
}

function answerOf({ failure, frames }: Outcome): object {
  if (!failure) return { status: 200, frames };
  const { message: error, status } = failure;
  return { status, error, frames, errorSource: status === 500 ? "plugin" : "downstream" };
}

function instanceOf({ context }: WithContext): Instance {
  const { jsonData = new Uint8Array(), secrets = {} } = context?.instance ?? {};
  return { json: new TextDecoder().decode(jsonData), secrets };
}

function signalOf(call: { on(event: "cancelled", listener: () => void): unknown }): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  call.on("cancelled", () => {
    controller.abort();
  });
  return controller.signal;
}

function unary<Request>(
  handle: (call: Call<Request>) => Promise<object>,
): grpc.handleUnaryCall<Request, object> {
  return (call, reply) => {
    handle(call).then((message) => {
      reply(null, message);
    }, reply);
  };
}
