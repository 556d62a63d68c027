/** One attempt at an approved write. */
export interface Task {
  /** The same on every attempt, so it serves as an idempotency key. */
  approvalId: string;
  action: string;
  /** The approved body, byte for byte. */
  rawBody: string;
  /** Counts from 1. */
  attempt: number;
  /** Higher on each later lease of the entry. */
  fencingToken: bigint;
  labels: Record<string, string>;
  /** Fires when the lease is lost: the write is no longer this process's, so stop. */
  signal: AbortSignal;
}

/**
 * Carries out a write, and returns its result. Throwing anything but `Refuse` or `Retry` means
 * that the write may have run.
 */
// The body's shape is for the handler to declare, which `unknown` would forbid.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Handler<Body = any> = (body: Body, task: Task) => unknown;

/** Thrown by a handler: the write did not run, and should not be tried again. */
export class Refuse extends Error {
  override name = "Refuse";
}

/** Thrown by a handler: the write did not run, and should be offered again. */
export class Retry extends Error {
  override name = "Retry";
  /** The earliest that it is offered again. */
  readonly afterMs?: number;

  constructor(message?: string, options: ErrorOptions & { afterMs?: number } = {}) {
    super(message, options);
    this.afterMs = options.afterMs;
  }
}
