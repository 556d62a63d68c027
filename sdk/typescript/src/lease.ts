import { types } from "node:util";
import { type Duration, durationFromMs, durationMs } from "@bufbuild/protobuf/wkt";
import { backoffMs, pause } from "./backoff.js";
import { type Channel, isSurvivable } from "./channel.js";
import {
  AbortError,
  FailedPrecondition,
  HoldgateError,
  InvalidArgument,
  NotFound,
  PermissionDenied,
  Unauthenticated,
  messageOf,
} from "./errors.js";
import { type Task as Claimed, Outcome } from "./gen/holdgate/v1/worker_service_pb.js";
import { parseJson, stringifyJson } from "./json.js";
import { type Handler, Refuse, Retry } from "./task.js";

const MAX_RESULT_BYTES = 1024 * 1024;
const MAX_DETAIL_LENGTH = 4096;
const PATIENCE_IN_LEASES = 4;
/** A key that was revoked cannot keep its lease either, nor can a client that is closed. */
const LEASE_ENDERS = [FailedPrecondition, NotFound, PermissionDenied, Unauthenticated, AbortError];

export type Ending = { ran: true; value: unknown } | { ran: false; error: unknown };

export interface Supervision {
  /** While false, a report is retried without limit. */
  mayGiveUp: () => boolean;
  /** Whether a report that is late goes on in the background, since a caller is waiting. */
  detaches?: boolean;
  onError: (error: unknown, approvalId?: string) => void;
}

export function warn(error: unknown, approvalId?: string): void {
  // An error's text can quote the body, so it is escaped to stay on one line.
  console.warn(`holdgate: ${approvalId ? `${approvalId}: ` : ""}${JSON.stringify(messageOf(error))}`);
}

/** Goes by the tag, which a bound function keeps. */
export function refuseGenerator(action: string, fn: unknown): void {
  if (Object.prototype.toString.call(fn).endsWith("GeneratorFunction]")) {
    throw new InvalidArgument(`A generator function cannot carry out ${action}: calling it runs nothing.`);
  }
}

/** Runs a handler under a task's lease, and reports how it ended. */
export async function carryOut(
  channel: Channel,
  claimed: Claimed,
  handler: Handler,
  supervision: Supervision,
): Promise<Ending> {
  const lost = new AbortController();
  const reported = new AbortController();
  const heartbeats = keepLease(channel, claimed, reported.signal).catch((error: unknown) =>
    lost.abort(error),
  );
  const ending = await invoke(handler, claimed, lost.signal);
  const reporting = complete(channel, claimed, ending, supervision)
    .catch((cause: unknown) => {
      const error = new HoldgateError(`The outcome was not recorded: ${messageOf(cause)}`, { cause });
      supervision.onError(error, claimed.approvalId);
    })
    .finally(() => {
      reported.abort();
      return heartbeats;
    });
  if (supervision.detaches) await pause(patienceMs(claimed), reported.signal);
  if (reported.signal.aborted || !supervision.detaches) await reporting;
  else supervision.onError("Still reporting the outcome, in the background.", claimed.approvalId);
  return ending;
}

async function invoke(handler: Handler, claimed: Claimed, signal: AbortSignal): Promise<Ending> {
  const { approvalId, action, body: rawBody, attempt, fencingToken, labels } = claimed;
  try {
    const task = { approvalId, action, rawBody, attempt, fencingToken, labels, signal };
    const value = await handler(parseJson(rawBody.trim() || "{}"), task);
    if (types.isGeneratorObject(value)) {
      throw new TypeError(`The function for ${action} returned a generator, so its work may not be done.`);
    }
    return { ran: true, value };
  } catch (error) {
    return { ran: false, error };
  }
}

/** Resolves when `until` fires, and rejects if the lease is lost first. */
async function keepLease(channel: Channel, claimed: Claimed, until: AbortSignal): Promise<void> {
  const { approvalId, fencingToken } = claimed;
  let intervalMs = leaseMs(claimed.lease) / 3;
  for (let delayMs = intervalMs; ;) {
    await pause(delayMs, until, channel.closed);
    try {
      const { lease } = await channel.call(
        (call) => channel.workers.heartbeat({ approvalId, fencingToken }, call),
        {
          signal: until,
          timeoutMs: intervalMs,
          retryForMs: Infinity,
        },
      );
      delayMs = intervalMs = leaseMs(lease ?? claimed.lease) / 3;
    } catch (error) {
      if (until.aborted) return;
      if (LEASE_ENDERS.some((kind) => error instanceof kind)) throw error;
      delayMs = intervalMs / 5;
    }
  }
}

async function complete(
  channel: Channel,
  claimed: Claimed,
  ending: Ending,
  supervision: Supervision,
): Promise<void> {
  const { approvalId, fencingToken } = claimed;
  const request = { approvalId, fencingToken, ...report(ending) };
  const lateAt = performance.now() + patienceMs(claimed);
  for (let failures = 0; ; failures++) {
    try {
      await channel.call((call) => channel.workers.complete(request, call), { retryForMs: 0 });
      return;
    } catch (error) {
      if (!isSurvivable(error) || (performance.now() > lateAt && supervision.mayGiveUp())) throw error;
      await pause(backoffMs(failures, error.retryAfterMs), channel.closed);
    }
  }
}

function report(ending: Ending): {
  outcome: Outcome;
  result?: string;
  detail?: string;
  retryAfter?: Duration;
} {
  if (ending.ran) return { outcome: Outcome.EXECUTED, result: resultText(ending.value) };
  const { error } = ending;
  const detail = messageOf(error).slice(0, MAX_DETAIL_LENGTH);
  if (error instanceof Refuse) return { outcome: Outcome.REFUSED, detail };
  if (!(error instanceof Retry)) return { outcome: Outcome.UNKNOWN, detail };
  const afterMs = Math.ceil(error.afterMs ?? 0);
  const retryAfter = afterMs > 0 && Number.isSafeInteger(afterMs) ? durationFromMs(afterMs) : undefined;
  return { outcome: Outcome.RETRY, detail, retryAfter };
}

/** The write ran, so a result that cannot be sent must not keep that from being recorded. */
function resultText(value: unknown): string | undefined {
  try {
    const text = stringifyJson(value);
    return Buffer.byteLength(text) <= MAX_RESULT_BYTES ? text : undefined;
  } catch {
    return undefined;
  }
}

/** How long a guard's caller, or a worker that is stopping, waits for a report to get through. */
function patienceMs(claimed: Claimed): number {
  return PATIENCE_IN_LEASES * leaseMs(claimed.lease);
}

function leaseMs(lease: Duration | undefined): number {
  return (lease && durationMs(lease)) || 15_000;
}
