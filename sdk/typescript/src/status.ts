import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { fromBinary } from "@bufbuild/protobuf";
import { DurationSchema, durationMs } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError } from "@connectrpc/connect";
import * as errors from "./errors.js";
import { ErrorReason, ErrorReasonSchema } from "./gen/holdgate/v1/errors_pb.js";

const CLASSES: Partial<Record<Code, typeof errors.HoldgateError>> = {
  [Code.InvalidArgument]: errors.InvalidArgument,
  [Code.Unauthenticated]: errors.Unauthenticated,
  [Code.PermissionDenied]: errors.PermissionDenied,
  [Code.NotFound]: errors.NotFound,
  [Code.AlreadyExists]: errors.AlreadyExists,
  [Code.FailedPrecondition]: errors.FailedPrecondition,
  [Code.Aborted]: errors.FailedPrecondition,
  [Code.OutOfRange]: errors.CursorOutOfRange,
  [Code.ResourceExhausted]: errors.ResourceExhausted,
  [Code.Unavailable]: errors.Unavailable,
};

/** DecideMany gives each refusal's reason, but not its code. */
const CODES: Partial<Record<ErrorReason, Code>> = {
  [ErrorReason.INVALID_ARGUMENT]: Code.InvalidArgument,
  [ErrorReason.INVALID_BODY]: Code.InvalidArgument,
  [ErrorReason.BODY_TOO_LARGE]: Code.InvalidArgument,
  [ErrorReason.LIMIT_EXCEEDED]: Code.InvalidArgument,
  [ErrorReason.INVALID_PATCH]: Code.InvalidArgument,
  [ErrorReason.PERMISSION_DENIED]: Code.PermissionDenied,
  [ErrorReason.OUT_OF_SCOPE]: Code.PermissionDenied,
  [ErrorReason.NOT_AN_APPROVER]: Code.PermissionDenied,
  [ErrorReason.NOT_FOUND]: Code.NotFound,
  [ErrorReason.NOT_PENDING]: Code.FailedPrecondition,
  [ErrorReason.DENIED_BY_POLICY]: Code.FailedPrecondition,
  [ErrorReason.NO_BACKEND]: Code.FailedPrecondition,
  [ErrorReason.WRONG_BACKEND_TYPE]: Code.FailedPrecondition,
  [ErrorReason.BODY_CHANGED]: Code.Aborted,
  [ErrorReason.RATE_LIMITED]: Code.ResourceExhausted,
  [ErrorReason.UNAVAILABLE]: Code.Unavailable,
};

/** The error that a call refused for this reason would have thrown. */
export function refusal(reason: ErrorReason, message: string): errors.HoldgateError {
  const code = CODES[reason] ?? Code.Unknown;
  const Class = CLASSES[code] ?? errors.HoldgateError;
  return Object.assign(new Class(message), { code, reason: ErrorReasonSchema.value[reason]?.name });
}

/** Turns a failed call into a typed error. */
export function fromStatus(thrown: unknown): errors.HoldgateError {
  const status = ConnectError.from(thrown);
  if (status.rawMessage.startsWith("serialize binary")) {
    return new errors.InvalidArgument(status.rawMessage);
  }
  const details = readDetails(status);
  if (details.reason === undefined && isBroken(status)) {
    const error = new errors.Unavailable(`Holdgate did not answer: ${describe(status)}`, { cause: status });
    return Object.assign(error, { code: Code.Unavailable }, details);
  }
  const Class = CLASSES[status.code] ?? errors.HoldgateError;
  return Object.assign(new Class(status.rawMessage), { code: status.code }, details);
}

/** Connect gives a broken connection one of many codes, but never any response headers. */
function isBroken({ code, metadata }: ConnectError): boolean {
  const answered = [...metadata.keys()].length > 0;
  return !answered || [Code.Canceled, Code.DeadlineExceeded, Code.Internal].includes(code);
}

/** A host with several addresses fails with an AggregateError, which has no message. */
function describe({ rawMessage, cause }: ConnectError): string {
  const root = cause instanceof Error ? (cause.cause ?? cause) : cause;
  if (root instanceof AggregateError) return root.errors.join("; ");
  return root instanceof Error ? root.message : rawMessage;
}

type Details = Pick<errors.HoldgateError, "reason" | "metadata" | "retryAfterMs">;

function readDetails(status: ConnectError): Details {
  const details: Details = {};
  for (const detail of status.details) {
    if (!("type" in detail)) continue;
    if (detail.type === "google.rpc.ErrorInfo" && text(detail.value, 2) === "holdgate") {
      details.reason = text(detail.value, 1);
      details.metadata = Object.fromEntries(
        fields(detail.value, 3).map((entry) => [text(entry, 1), text(entry, 2)]),
      );
    } else if (detail.type === "google.rpc.RetryInfo") {
      const [delay] = fields(detail.value, 1);
      if (delay) details.retryAfterMs = durationMs(fromBinary(DurationSchema, delay));
    }
  }
  return details;
}

function text(message: Uint8Array, number: number): string {
  return new TextDecoder().decode(fields(message, number).at(-1));
}

/** The two google.rpc messages that matter have four fields in all, too few to ship stubs for. */
function fields(message: Uint8Array, number: number): Uint8Array[] {
  const reader = new BinaryReader(message);
  const found = [];
  while (reader.pos < reader.len) {
    const [field, type] = reader.tag();
    if (field === number && type === WireType.LengthDelimited) found.push(reader.bytes());
    else reader.skip(type, field);
  }
  return found;
}
