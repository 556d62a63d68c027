// A scripted server on loopback, for answers that the real one cannot be made to give on cue.
import { once } from "node:events";
import http2 from "node:http2";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { ConnectError } from "@connectrpc/connect";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { Client } from "holdgate";
import { ApprovalService } from "holdgate/gen/approval_service_pb";
import { WorkerService } from "holdgate/gen/worker_service_pb";

export const KEY = "vf_ak_not_for_logs";

export async function mock(t, methods, { tls, ...options } = {}) {
  const routes = (router) => router.service(ApprovalService, methods).service(WorkerService, methods);
  const adapter = connectNodeAdapter({ routes });
  const server = tls ? http2.createSecureServer(tls, adapter) : http2.createServer(adapter);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const target = `${tls ? "https://" : ""}127.0.0.1:${server.address().port}`;
  const client = new Client({ target, apiKey: KEY, ...options });
  t.after(() => {
    client.close();
    server.close();
  });
  return client;
}

const field = (writer, number) => writer.tag(number, WireType.LengthDelimited);

export function status(code, reason, { retryAfterMs, metadata = {} } = {}) {
  const info = field(field(new BinaryWriter(), 1).string(`ERROR_REASON_${reason}`), 2).string("holdgate");
  for (const [key, value] of Object.entries(metadata)) {
    field(field(field(info, 3).fork(), 1).string(key), 2)
      .string(value)
      .join();
  }
  const error = new ConnectError(`scripted ${reason}`, code);
  error.details = [{ type: "google.rpc.ErrorInfo", value: info.finish() }];
  if (retryAfterMs) {
    const delay = field(new BinaryWriter(), 1)
      .fork()
      .tag(2, WireType.Varint)
      .int32(retryAfterMs * 1e6)
      .join();
    error.details.push({ type: "google.rpc.RetryInfo", value: delay.finish() });
  }
  return error;
}

/** Answers each call with the next step, and later ones with the last. A function is called. */
export function script(...steps) {
  const method = async (request, context) => {
    const step = steps[Math.min(method.requests.push(request), steps.length) - 1];
    if (step instanceof Error) throw step;
    return typeof step === "function" ? step(request, context) : step;
  };
  method.requests = [];
  return method;
}

export async function hang(_request, { signal }) {
  await once(signal, "abort");
  return {};
}

export function deferred() {
  let resolve;
  const promise = new Promise((settle) => (resolve = settle));
  return { promise, resolve };
}
