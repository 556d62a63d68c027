import { backoffMs, onAbort, pause, timerMs } from "./backoff.js";
import { type Channel, isTransient } from "./channel.js";
import type { Event } from "./gen/holdgate/v1/approval_pb.js";
import type { WatchEventsResponse } from "./gen/holdgate/v1/approval_service_pb.js";
import type { WatchOptions } from "./options.js";
import { positive } from "./settings.js";
import { fromStatus } from "./status.js";

export type WatchEvent = Event & {
  /** Resumes a watch after this event. */
  cursor: string;
};

/** Events in order, none twice and none skipped. Leaving the loop closes it. */
export class Watch implements AsyncIterable<WatchEvent> {
  readonly #channel: Channel;
  readonly #options: WatchOptions;
  readonly #idleTimeoutMs: number;
  readonly #closing = new AbortController();
  readonly #messages = this.#resuming();
  readonly #events = this.#withoutBookmarks();
  #first?: Promise<IteratorResult<WatchEventsResponse>>;
  #cursor: string;

  /** @internal */
  constructor(channel: Channel, options: WatchOptions) {
    this.#channel = channel;
    this.#options = options;
    this.#idleTimeoutMs = timerMs(positive("idleTimeoutMs", options.idleTimeoutMs ?? 40_000));
    this.#cursor = options.cursor ?? "";
  }

  /** Resumes after everything yielded so far. Bookmarks advance it too. */
  get cursor(): string {
    return this.#cursor;
  }

  /** Connects, and resolves once nothing that happens from now on can be missed. */
  async subscribed(): Promise<void> {
    await this.#start();
  }

  /** Ends the iteration without an error. */
  close(): void {
    this.#closing.abort();
  }

  [Symbol.asyncIterator](): AsyncGenerator<WatchEvent, void> {
    return this.#events;
  }

  #start(): Promise<IteratorResult<WatchEventsResponse>> {
    return (this.#first ??= this.#messages.next());
  }

  async *#withoutBookmarks(): AsyncGenerator<WatchEvent, void> {
    try {
      for (let next = await this.#start(); !next.done; next = await this.#messages.next()) {
        if (this.#closing.signal.aborted) return;
        this.#channel.throwIfAborted(this.#options.signal);
        const { event, cursor } = next.value;
        this.#cursor = cursor;
        if (event) yield { ...event, cursor };
      }
    } finally {
      await this.#messages.return();
    }
  }

  async *#resuming(): AsyncGenerator<WatchEventsResponse, void> {
    const { signal, approvalId } = this.#options;
    const closing = this.#closing.signal;
    for (let failures = 0; !closing.aborted; failures++) {
      let retryAfterMs;
      this.#channel.throwIfAborted(signal);
      try {
        for await (const message of this.#stream()) {
          failures = 0;
          if (!message.event) this.#cursor = message.cursor;
          yield message;
        }
        if (approvalId) return;
      } catch (thrown) {
        if (closing.aborted) return;
        this.#channel.throwIfAborted(signal);
        const error = fromStatus(thrown);
        if (!isTransient(error)) throw error;
        retryAfterMs = error.retryAfterMs;
      }
      await pause(backoffMs(failures, retryAfterMs), signal, closing, this.#channel.closed);
    }
  }

  async *#stream(): AsyncGenerator<WatchEventsResponse, void> {
    const { signal, approvalId, types, fromStart } = this.#options;
    const request = { approvalId, types, cursor: this.#cursor, fromStart: fromStart && !this.#cursor };
    const session = this.#channel.sessions.current();
    const call = new AbortController();
    const unlisten = onAbort([signal, this.#closing.signal, this.#channel.closed], () => call.abort());
    const awaitMessage = (): NodeJS.Timeout =>
      setTimeout(() => {
        session.retire();
        call.abort();
      }, this.#idleTimeoutMs);
    let silence = awaitMessage();
    try {
      for await (const message of this.#channel.approvals.watchEvents(request, { signal: call.signal })) {
        // The time that the caller spends on an event says nothing about the connection.
        clearTimeout(silence);
        yield message;
        silence = awaitMessage();
      }
    } finally {
      clearTimeout(silence);
      unlisten();
      call.abort();
    }
  }
}
