const FIRST_MS = 100;
const LONGEST_MS = 2_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Jittered, growing pauses, never shorter than the server asked for. */
export function backoffMs(failures: number, retryAfterMs = 0): number {
  const ceiling = Math.min(LONGEST_MS, FIRST_MS * 2 ** failures);
  return retryAfterMs + ceiling * (0.5 + Math.random() / 2);
}

/** Node fires a longer timer at once. */
export function timerMs(ms: number): number {
  return Math.min(Math.ceil(ms), LONGEST_TIMER_MS);
}

/** Calls `listener` when a signal fires, or now if one has. Returns how to stop listening. */
export function onAbort(signals: (AbortSignal | undefined)[], listener: () => void): () => void {
  for (const signal of signals) signal?.addEventListener("abort", listener);
  if (signals.some((signal) => signal?.aborted)) listener();
  return () => signals.forEach((signal) => signal?.removeEventListener("abort", listener));
}

/** Resolves after `ms`, or as soon as a signal fires. */
export async function pause(ms: number, ...signals: (AbortSignal | undefined)[]): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let unlisten = (): void => {};
  await new Promise<void>((resolve) => {
    timer = setTimeout(resolve, timerMs(ms));
    unlisten = onAbort(signals, resolve);
  });
  clearTimeout(timer);
  unlisten();
}
