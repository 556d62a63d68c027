import { setMaxListeners } from "node:events";
import { type CallOptions, type Client, Code, type Transport, createClient } from "@connectrpc/connect";
import { createGrpcTransport } from "@connectrpc/connect-node";
import { backoffMs, onAbort, pause, timerMs } from "./backoff.js";
import { AbortError, HoldgateError, ResourceExhausted, Unavailable } from "./errors.js";
import { ApprovalService } from "./gen/holdgate/v1/approval_service_pb.js";
import { WorkerService } from "./gen/holdgate/v1/worker_service_pb.js";
import type { ClientOptions } from "./options.js";
import { Sessions } from "./sessions.js";
import { parseApiKey, parseTarget, positive } from "./settings.js";
import { fromStatus } from "./status.js";

export interface CallPlan {
  signal?: AbortSignal;
  /** For each attempt. */
  timeoutMs?: number;
  retryForMs?: number;
  /** Leaves outages and rate limits out of `retryForMs`, if the server has ever answered. */
  outlastsOutages?: boolean;
}

export function isTransient(error: HoldgateError): boolean {
  if (error instanceof ResourceExhausted) {
    return error.retryAfterMs !== undefined || error.reason === "ERROR_REASON_RATE_LIMITED";
  }
  return error instanceof Unavailable;
}

/** A worker should outlast a fault in the server as it does an outage. */
export function isSurvivable(error: unknown): error is HoldgateError {
  return error instanceof HoldgateError && (isTransient(error) || error.code === Code.Internal);
}

/** The authenticated connection, and the rules for trying again. */
export class Channel {
  readonly transport: Transport;
  readonly approvals: Client<typeof ApprovalService>;
  readonly workers: Client<typeof WorkerService>;
  readonly sessions: Sessions;
  readonly attemptTimeoutMs: number;
  readonly #retryForMs: number;
  /** Tells a restart from a wrong target. */
  #hasAnswered = false;
  readonly #closing = new AbortController();
  readonly closed: AbortSignal = this.#closing.signal;

  constructor(options: ClientOptions) {
    const target = parseTarget(options.target);
    const key = parseApiKey(options.apiKey);
    this.attemptTimeoutMs = positive("attemptTimeoutMs", options.attemptTimeoutMs ?? 10_000);
    this.#retryForMs = options.retryForMs === 0 ? 0 : positive("retryForMs", options.retryForMs ?? 30_000);
    this.sessions = new Sessions(target, options.ca);
    this.transport = createGrpcTransport({
      baseUrl: target.origin,
      sessionManager: this.sessions,
      interceptors: [
        (next) => async (request) => {
          if (!request.header.has("authorization") && !request.header.has("x-api-key")) {
            request.header.set("x-api-key", key);
          }
          const response = await next(request);
          this.#hasAnswered = true;
          return response;
        },
      ],
    });
    this.approvals = createClient(ApprovalService, this.transport);
    this.workers = createClient(WorkerService, this.transport);
    setMaxListeners(0, this.closed);
  }

  /** Makes a call that is safe to repeat, and repeats it while the failure is transient. */
  async call<T>(send: (options: CallOptions) => Promise<T>, plan: CallPlan = {}): Promise<T> {
    let giveUpAt;
    for (let failures = 0; ; failures++) {
      try {
        return await this.#attempt(send, plan);
      } catch (error) {
        if (!(error instanceof HoldgateError && isTransient(error))) throw error;
        const delay = backoffMs(failures, error.retryAfterMs);
        const passes = error instanceof Unavailable || error.reason === "ERROR_REASON_RATE_LIMITED";
        if (!(plan.outlastsOutages && this.#hasAnswered && passes)) {
          giveUpAt ??= performance.now() + (plan.retryForMs ?? this.#retryForMs);
          if (performance.now() + delay > giveUpAt) throw error;
        }
        await pause(delay, plan.signal, this.closed);
      }
    }
  }

  async #attempt<T>(send: (options: CallOptions) => Promise<T>, plan: CallPlan): Promise<T> {
    this.throwIfAborted(plan.signal);
    const session = this.sessions.current();
    const timeoutMs = timerMs(plan.timeoutMs ?? this.attemptTimeoutMs);
    const started = performance.now();
    const attempt = new AbortController();
    const unlisten = onAbort([plan.signal, this.closed], () => attempt.abort());
    try {
      return await send({ signal: attempt.signal, timeoutMs });
    } catch (thrown) {
      // A dead connection looks open, so the next attempt would hang on it too.
      if (performance.now() - started > 0.9 * timeoutMs) session.retire();
      else if (plan.signal?.aborted) session.probe();
      this.throwIfAborted(plan.signal);
      const error = fromStatus(thrown);
      if (error.reason) this.#hasAnswered = true;
      throw error;
    } finally {
      unlisten();
    }
  }

  throwIfAborted(signal: AbortSignal | undefined): void {
    if (signal?.aborted) {
      const cause: unknown = signal.reason;
      const timedOut = cause instanceof Error && cause.name === "TimeoutError";
      throw new AbortError(timedOut ? "The call timed out." : "The call was aborted.", { cause });
    }
    if (this.closed.aborted) throw new AbortError("The client is closed.");
  }

  close(): void {
    this.#closing.abort();
    this.sessions.close();
  }
}
