export { Client } from "./client.js";
export {
  AbortError,
  AlreadyExists,
  ApprovalError,
  Cancelled,
  CursorOutOfRange,
  Expired,
  Failed,
  FailedPrecondition,
  HoldgateError,
  InvalidArgument,
  NotFound,
  OutcomeUnknown,
  PermissionDenied,
  Rejected,
  ResourceExhausted,
  Unauthenticated,
  Unavailable,
} from "./errors.js";
export {
  ActorType,
  type Approval,
  ApprovalStatus,
  BackendType,
  Decision,
  FailureReason,
  Finding,
} from "./gen/holdgate/v1/approval_pb.js";
export { currentTask } from "./guard.js";
export type * from "./options.js";
export { resultOf } from "./outcome.js";
export type { DecisionResult, Ruling } from "./rulings.js";
export { type Handler, Refuse, Retry, type Task } from "./task.js";
export type { Watch, WatchEvent } from "./watch.js";
