import type { Channel } from "./channel.js";
import { claim } from "./claim.js";
import { InvalidArgument } from "./errors.js";
import type { Task as Claimed } from "./gen/holdgate/v1/worker_service_pb.js";
import { carryOut, refuseGenerator, warn } from "./lease.js";
import type { WorkOptions } from "./options.js";
import { type Handler, Refuse, Retry } from "./task.js";

const MAX_TASKS = 100;

export async function work(
  channel: Channel,
  handlers: Record<string, Handler>,
  options: WorkOptions,
): Promise<void> {
  const { backend, concurrency = 4, signal } = options;
  const byAction = new Map(Object.entries(handlers));
  check(byAction, concurrency);
  const actions = [...byAction.keys()];
  const running = new Set<Promise<void>>();
  let claiming = true;
  let onFreeSlot = (): void => {};

  function onError(error: unknown, approvalId?: string): void {
    try {
      (options.onError ?? warn)(error, approvalId);
    } catch (thrown) {
      warn(thrown, approvalId);
    }
  }

  async function handle(task: Claimed): Promise<void> {
    const handler = byAction.get(task.action)?.bind(handlers) ?? unhandled;
    const mayGiveUp = (): boolean => !claiming || signal?.aborted === true;
    const ending = await carryOut(channel, task, handler, { mayGiveUp, onError });
    if (!ending.ran && !(ending.error instanceof Refuse || ending.error instanceof Retry)) {
      onError(ending.error, task.approvalId);
    }
  }

  try {
    while (!signal?.aborted) {
      const maxTasks = Math.min(concurrency - running.size, MAX_TASKS);
      if (maxTasks <= 0) {
        await new Promise<void>((resolve) => (onFreeSlot = resolve));
        continue;
      }
      const reply = await claim(channel, { backend, actions, maxTasks }, signal, onError);
      for (const task of reply?.tasks ?? []) {
        const slot: Promise<void> = handle(task).finally(() => {
          running.delete(slot);
          onFreeSlot();
        });
        running.add(slot);
      }
    }
  } finally {
    claiming = false;
    await Promise.all(running);
  }
}

function unhandled(): never {
  throw new Retry("This worker has no handler for the action.");
}

function check(handlers: Map<string, Handler>, concurrency: number): void {
  // To the server, no actions would mean all of them.
  if (handlers.size === 0) throw new InvalidArgument("A worker needs at least one handler.");
  for (const [action, handler] of handlers) {
    if (typeof handler !== "function")
      throw new InvalidArgument(`The handler for ${action} is not a function.`);
    refuseGenerator(action, handler);
  }
  if (!Number.isInteger(concurrency) || concurrency < 1) {
    throw new InvalidArgument("concurrency must be a whole number, 1 or more.");
  }
}
