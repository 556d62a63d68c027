import { AsyncLocalStorage } from "node:async_hooks";
import { pause } from "./backoff.js";
import type { Channel } from "./channel.js";
import { claim } from "./claim.js";
import { HoldgateError, InvalidArgument, annotated } from "./errors.js";
import { type Approval, ApprovalStatus } from "./gen/holdgate/v1/approval_pb.js";
import type { Task as Claimed } from "./gen/holdgate/v1/worker_service_pb.js";
import { checkRestorable, isObject, restoreTypes } from "./json.js";
import { carryOut, refuseGenerator, warn } from "./lease.js";
import type { RunOptions } from "./options.js";
import { resultOf } from "./outcome.js";
import { submit, tellOfEdit } from "./submit.js";
import { type Handler, Refuse, Retry, type Task } from "./task.js";

const GAVE_UP = "The caller stopped waiting.";
const SUPERVISION = { mayGiveUp: () => false, detaches: true, onError: warn };

const running = new AsyncLocalStorage<Task>();

/** Inside a guarded function, the attempt that it is carrying out. */
export function currentTask(): Task | undefined {
  return running.getStore();
}

/** A task to run, or the final entry. */
type Turn = { task: Claimed; approval?: Approval } | { task?: undefined; approval: Approval };

export function guard<Args extends unknown[], Result>(
  channel: Channel,
  action: string,
  fn: (...args: Args) => Result,
  options: RunOptions | ((...args: Args) => RunOptions),
): (...args: Args) => Promise<Awaited<Result>> {
  if (typeof fn !== "function") throw new InvalidArgument("guard takes an action's name and a function.");
  refuseGenerator(action, fn);

  async function guarded(this: unknown, ...args: Args): Promise<Awaited<Result>> {
    const [input = {}, ...context] = args;
    checkArguments(action, input, context);
    checkRestorable(input, "input");
    const settings = typeof options === "function" ? options(...args) : options;
    const approval = await submit(channel, action, input, {
      ...settings,
      dryRun: false,
      runByCaller: true,
      outlastsOutages: true,
    });
    const run = (body: unknown): Result => fn.apply(this, [restoreTypes(body, input), ...context] as Args);
    return (await runOnceApproved(channel, approval, settings, run)) as Awaited<Result>;
  }

  // Tool libraries read `name`, `length` and properties such as `description`.
  for (const key of Reflect.ownKeys(fn)) {
    if (key === "prototype" || key === "arguments" || key === "caller") continue;
    Object.defineProperty(guarded, key, Object.getOwnPropertyDescriptor(fn, key) ?? {});
  }
  return guarded;
}

/** Only the first argument is reviewed, so a plain value after it would run unapproved. */
function checkArguments(action: string, input: unknown, context: unknown[]): asserts input is object {
  const isContext = (value: unknown): boolean =>
    value === undefined || (typeof value === "object" && !Array.isArray(value));
  if (!isObject(input) || Array.isArray(input) || !context.every(isContext)) {
    throw new InvalidArgument(
      `${action} is guarded, so it must take its arguments as one object: fn({ a, b }).`,
    );
  }
}

async function runOnceApproved(
  channel: Channel,
  approval: Approval,
  options: RunOptions,
  run: (body: unknown) => unknown,
): Promise<unknown> {
  const { approvalId } = approval;
  for (let first = true; ; first = false) {
    let next: Turn;
    try {
      if (first && approval.status === ApprovalStatus.PENDING_APPROVAL) await options.onHeld?.(approval);
      next = approval.done
        ? { approval }
        : await annotated({ approvalId }, taskOrEnd(channel, approvalId, options));
    } catch (error) {
      // With the caller's own key, a later call can take the entry up again.
      if (!options.idempotencyKey) await withdraw(channel, approvalId);
      throw error;
    }
    const tell = (): Promise<void> => tellOfEdit(next.approval, first ? options.onEdited : undefined);
    if (!next.task) {
      await tell();
      return resultOf(next.approval);
    }
    // Under the lease, so that a slow listener does not lose it.
    const handler: Handler = (body, task) => tell().then(() => running.run(task, run, body));
    const ending = await carryOut(channel, next.task, handler, SUPERVISION);
    if (ending.ran) return ending.value;
    if (!(ending.error instanceof Retry)) throw ending.error;
  }
}

async function taskOrEnd(channel: Channel, approvalId: string, options: RunOptions): Promise<Turn> {
  const { signal } = options;
  for (;;) {
    channel.throwIfAborted(signal);
    try {
      const reply = await claim(channel, { approvalId }, signal);
      const task = reply?.tasks[0];
      if (task && !signal?.aborted) return { task, approval: reply.approval };
      if (task) await handBack(channel, task, options.idempotencyKey ? Retry : Refuse);
      if (reply?.approval?.done) return { approval: reply.approval };
    } catch (error) {
      if (!(error instanceof HoldgateError && error.reason === "ERROR_REASON_ALREADY_STARTED")) throw error;
      // Another call with the same idempotency key is running it, and its result is ours too.
      await pause(500, signal, channel.closed);
    }
  }
}

/** The task came after the abort. Saying that it did not run keeps it from ending as unknown. */
async function handBack(channel: Channel, task: Claimed, Verdict: typeof Refuse): Promise<void> {
  await carryOut(channel, task, () => Promise.reject(new Verdict(GAVE_UP)), SUPERVISION);
}

/** Nobody is left to run the entry, so no reviewer should be asked. Failing that, it expires. */
async function withdraw(channel: Channel, approvalId: string): Promise<void> {
  const request = { approvalId, reason: GAVE_UP };
  await channel.call((call) => channel.approvals.cancel(request, call), { retryForMs: 0 }).catch(() => {});
}
