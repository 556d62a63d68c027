import { randomUUID } from "node:crypto";
import { durationFromMs } from "@bufbuild/protobuf/wkt";
import type { Channel } from "./channel.js";
import { HoldgateError, InvalidArgument, annotated } from "./errors.js";
import type { Approval } from "./gen/holdgate/v1/approval_pb.js";
import { stringifyJson } from "./json.js";
import { warn } from "./lease.js";
import type { RunOptions, SubmitOptions } from "./options.js";

export async function submit(
  channel: Channel,
  action: string,
  body: object | string,
  options: SubmitOptions & { runByCaller?: boolean; outlastsOutages?: boolean },
): Promise<Approval> {
  const { justification, labels, dryRun, runByCaller, ttlMs, signal, outlastsOutages } = options;
  if (ttlMs !== undefined && !Number.isFinite(ttlMs))
    throw new InvalidArgument("ttlMs must be a finite number.");
  const idempotencyKey = options.idempotencyKey || randomUUID();
  const request = {
    action,
    body: bodyText(body),
    idempotencyKey,
    justification,
    ttl: ttlMs === undefined ? undefined : durationFromMs(Math.round(ttlMs)),
    labels,
    dryRun,
    runByCaller,
  };
  const reply = channel.call((call) => channel.approvals.submit(request, call), { signal, outlastsOutages });
  return approvalIn(await annotated({ idempotencyKey }, reply));
}

export function bodyText(body: object | string): string {
  if (typeof body === "string") return body;
  if (!(body instanceof Uint8Array)) return stringifyJson(body);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(body);
  } catch (cause) {
    throw new InvalidArgument("The body is not UTF-8 text.", { cause });
  }
}

export function approvalIn({ approval }: { approval?: Approval }): Approval {
  if (!approval) throw new HoldgateError("The server's answer has no approval.");
  return approval;
}

export async function tellOfEdit(
  approval: Approval | undefined,
  onEdited: RunOptions["onEdited"],
): Promise<void> {
  if (!approval?.changes.length) return;
  try {
    await onEdited?.(approval);
  } catch (error) {
    // Throwing would hide the outcome of a write, and invite a second one.
    warn(error, approval.approvalId);
  }
}
