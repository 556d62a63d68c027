import type { Approval, ApprovalStatus } from "./gen/holdgate/v1/approval_pb.js";

export interface ClientOptions {
  /** `host:port` or a URL. Defaults to `HOLDGATE_TARGET`, then to `127.0.0.1:50051`. */
  target?: string;
  /** Defaults to `HOLDGATE_API_KEY`. */
  apiKey?: string;
  /** PEM certificates to trust in place of the usual authorities. */
  ca?: string | Uint8Array;
  /** The deadline of one attempt at a call. 10 s by default. */
  attemptTimeoutMs?: number;
  /** How long a call is retried after its first failure. 30 s by default. Waiting and watching have no limit. */
  retryForMs?: number;
}

export interface CallOptions {
  /** Ends the call with an `AbortError`. For a time limit, pass `AbortSignal.timeout(ms)`. */
  signal?: AbortSignal;
}

export interface ReasonOptions extends CallOptions {
  /** Shown to the submitter. */
  reason?: string;
}

export interface RejectOptions extends ReasonOptions {
  /** Decides only if the entry's `requestBodySummary.sha256` is still this. */
  expectedSha256?: string;
}

export interface ApproveOptions extends RejectOptions {
  /** A JSON Merge Patch, or a JSON Patch of `replace` operations. A string is JSON text. */
  patch?: object | string;
}

export interface ReconcileOptions extends CallOptions {
  /** How it was found out. */
  note?: string;
}

export interface WriteOptions extends CallOptions {
  /** Makes the write safe to repeat across processes. By default each call makes its own. */
  idempotencyKey?: string;
  /** Shown to reviewers. */
  justification?: string;
  /** Shortens the time that the policy allows for a decision. */
  ttlMs?: number;
  labels?: Record<string, string>;
}

export interface SubmitOptions extends WriteOptions {
  /** Answers with the status that the entry would start in, and stores nothing. */
  dryRun?: boolean;
}

export interface RunOptions extends WriteOptions {
  /** Called once if the write has to wait for a decision. What it throws ends the call. */
  onHeld?: (approval: Approval) => unknown;
  /** Called once if a reviewer changed the body: before `run` ends, or a guarded function runs. */
  onEdited?: (approval: Approval) => unknown;
}

export interface ListOptions extends CallOptions {
  statuses?: ApprovalStatus[];
  action?: string;
  /** Only entries that this key submitted. */
  keyId?: string;
  createdAfter?: Date;
  createdBefore?: Date;
  /** Only entries whose outcome is unknown and that nobody has reconciled. */
  unreconciled?: boolean;
  /** How many entries to fetch at a time. */
  pageSize?: number;
}

export interface WatchOptions extends CallOptions {
  /** Follows one entry from its first event, and ends after its final one. */
  approvalId?: string;
  /** Event types or globs. By default, all. */
  types?: string[];
  /** Resumes after this cursor. */
  cursor?: string;
  /** With no cursor, starts at the oldest kept event rather than now. */
  fromStart?: boolean;
  /** How long a silence means a dead connection. 40 s by default; bookmarks come every 15 s. */
  idleTimeoutMs?: number;
}

export interface WorkOptions {
  /** May be left out if the key is bound to one backend. */
  backend?: string;
  /** How many handlers may run at once. 4 by default. */
  concurrency?: number;
  /** Stops claiming. `work` resolves once the running handlers have finished and reported. */
  signal?: AbortSignal;
  /** Hears of failures that the loop survives. By default they go to `console.warn`. */
  onError?: (error: unknown, approvalId?: string) => void;
}
