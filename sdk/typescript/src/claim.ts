import { randomUUID } from "node:crypto";
import { durationFromMs } from "@bufbuild/protobuf/wkt";
import { backoffMs, pause } from "./backoff.js";
import { type Channel, isSurvivable } from "./channel.js";
import type { ClaimResponse } from "./gen/holdgate/v1/worker_service_pb.js";

/** Short, since a stop waits for the claim in flight: cancelling one could lose its tasks. */
const WAIT_MS = 2_000;
/** Leaves time to fetch a lost answer again before its leases lapse. */
const TIMEOUT_MS = WAIT_MS + 5_000;
const RETRIES_AFTER_STOP = 3;

export type Wanted = { approvalId: string } | { backend?: string; actions: string[]; maxTasks: number };

/**
 * Makes one claim, through any outage. A failed attempt may have taken tasks, so it is repeated
 * under the same id, a few times even after `stop`. Resolves to nothing if those fail too.
 */
export async function claim(
  channel: Channel,
  wanted: Wanted,
  stop: AbortSignal | undefined,
  onOutage?: (error: unknown) => void,
): Promise<ClaimResponse | undefined> {
  const claimId = randomUUID();
  for (let failures = 0, afterStop = 0; afterStop < RETRIES_AFTER_STOP; failures++) {
    const request = { ...wanted, claimId, wait: durationFromMs(stop?.aborted ? 0 : WAIT_MS) };
    const started = performance.now();
    try {
      const plan = { timeoutMs: TIMEOUT_MS, retryForMs: 0 };
      const reply = await channel.call((call) => channel.workers.claim(request, call), plan);
      // A draining server answers at once, which must not make a busy loop.
      const early = performance.now() - started < 100;
      if (early && reply.tasks.length === 0 && !reply.approval?.done) await pause(100, stop);
      return reply;
    } catch (error) {
      if (!isSurvivable(error)) throw error;
      if (failures === 0) onOutage?.(error);
      if (stop?.aborted) await pause(backoffMs(afterStop++, error.retryAfterMs), channel.closed);
      else await pause(backoffMs(failures, error.retryAfterMs), stop, channel.closed);
    }
  }
  return undefined;
}
