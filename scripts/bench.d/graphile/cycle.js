// Adds a job due in 15 minutes, makes it due, and runs it in this process.
// Usage: node cycle.js DATABASE_URL unbatched|batched CALLERS SECONDS
import { randomUUID } from "node:crypto";

import { Logger, run } from "graphile-worker";

const [connectionString, mode, callers, seconds] = process.argv.slice(2);
const HOLD_MS = 15 * 60 * 1000;

// No added delay, since each caller waits for its job.
const batching = { localQueue: { size: 500 }, completeJobBatchDelay: 0, failJobBatchDelay: 0 };
const waiting = new Map();
const runner = await run({
  connectionString,
  concurrency: 24,
  maxPoolSize: 25,
  noHandleSignals: true,
  logger: new Logger(() => (level, message) => level === "error" && console.error(message)),
  taskList: { write: ({ id }) => waiting.get(id)(performance.now()) },
  preset: { worker: mode === "batched" ? batching : {} },
});

async function cycle() {
  const id = randomUUID();
  const payload = { id, description: "x".repeat(450) };
  await runner.addJob("write", payload, { jobKey: id, runAt: new Date(Date.now() + HOLD_MS) });
  const ran = new Promise((resolve) => waiting.set(id, resolve));
  const approvedAt = performance.now();
  // Replacing the job wakes the worker at once, where rescheduling it would wait for a poll.
  await runner.addJob("write", payload, { jobKey: id });
  const ranAt = await ran;
  waiting.delete(id);
  return ranAt - approvedAt;
}

await cycle();
const latencies = [];
const started = performance.now();
await Promise.all(
  Array.from({ length: Number(callers) }, async () => {
    while (performance.now() - started < seconds * 1000) latencies.push(await cycle());
  }),
);
const perSecond = (latencies.length * 1000) / (performance.now() - started);
latencies.sort((a, b) => a - b);
console.log(JSON.stringify({ perSecond, p50Ms: latencies[Math.ceil(latencies.length / 2) - 1] }));
await runner.stop();
