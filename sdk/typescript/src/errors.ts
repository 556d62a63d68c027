import { inspect } from "node:util";
import type { Code } from "@connectrpc/connect";
import type { Approval } from "./gen/holdgate/v1/approval_pb.js";

/** The base of every error that the client raises. */
export class HoldgateError extends Error {
  override name = this.constructor.name;
  /** The gRPC code, where a call failed. */
  declare code?: Code;
  /** The server's `ERROR_REASON_...` name. Later servers may add more. */
  declare reason?: string;
  /** What the server added to the reason, such as an entry's `status`. */
  declare metadata?: Record<string, string>;
  /** How long the server asked to be left alone. */
  declare retryAfterMs?: number;
  /** The entry concerned. After an abort it lives on: `wait` for it or `cancel` it. */
  declare approvalId?: string;
  /** Submitting again with this key cannot make a second entry. */
  declare idempotencyKey?: string;
}

/** A field or the body is malformed or too large. Nothing was stored. */
export class InvalidArgument extends HoldgateError {}

/** The key is wrong, expired or revoked. */
export class Unauthenticated extends HoldgateError {}

/** This key may not do this. */
export class PermissionDenied extends HoldgateError {}

/** It does not exist, or belongs to another key. */
export class NotFound extends HoldgateError {}

/** The name is taken, or the idempotency key was used for another write. */
export class AlreadyExists extends HoldgateError {}

/** The state of things forbids the call: the entry is decided already, say. See `reason`. */
export class FailedPrecondition extends HoldgateError {}

/** A watch cannot resume from its cursor without a gap. */
export class CursorOutOfRange extends HoldgateError {}

/** The key is past its request rate or its number of pending entries. */
export class ResourceExhausted extends HoldgateError {}

/** The server did not answer in time. The call may have taken effect all the same. */
export class Unavailable extends HoldgateError {}

/** The caller's signal fired, with `cause` as its reason, or the client was closed. */
export class AbortError extends HoldgateError {}

/** The entry is final, and not EXECUTED. */
export class ApprovalError extends HoldgateError {
  declare approvalId: string;
  declare readonly approval: Approval;

  constructor(message: string, approval: Approval) {
    super(message);
    this.approvalId = approval.approvalId;
    Object.defineProperty(this, "approval", { value: approval });
  }
}

/** A reviewer or a deny rule refused the write. `reason` holds their words. */
export class Rejected extends ApprovalError {}

/** Nobody decided in time. */
export class Expired extends ApprovalError {}

/** The write was withdrawn before it started. `reason` holds the words given. */
export class Cancelled extends ApprovalError {}

/** The write was approved and did not succeed. */
export class Failed extends ApprovalError {}

/** The write may have run. Ask the backend before trying again. */
export class OutcomeUnknown extends Failed {}

/** Awaits `work`, and adds to its error what the caller needs in order to carry on safely. */
export async function annotated<T>(
  facts: { approvalId: string } | { idempotencyKey: string },
  work: Promise<T>,
): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw error instanceof HoldgateError ? Object.assign(error, facts) : error;
  }
}

/** A model that read only of a failed call would make the write a second time. */
export async function leavingOpen<T>(kinds: (typeof HoldgateError)[], work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof HoldgateError && kinds.some((kind) => error instanceof kind)) {
      error.message = `${error.message.replace(/\.$/, "")}. The write may still run, so do not submit it anew.`;
    }
    throw error;
  }
}

/** Anything can be thrown, also things that `String` throws on. */
export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return String(thrown.message) || thrown.name;
  return typeof thrown === "string" ? thrown : inspect(thrown);
}
