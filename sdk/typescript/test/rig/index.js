// The client side of sdk/scenarios/rig.py.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Client } from "holdgate";

const { RIG_URL, RIG_DIRECT_TARGET, HOLDGATE_SECRET_KEY, RIG_WORKER_KEY } = process.env;
assert.ok(RIG_URL, "Run this under sdk/scenarios/rig.py.");

export const reviewer = new Client({ target: RIG_DIRECT_TARGET, apiKey: HOLDGATE_SECRET_KEY });
export const approve = ({ approvalId }) => reviewer.approve(approvalId);

export async function control(method, path) {
  const response = await fetch(RIG_URL + path, { method });
  const text = await response.text();
  assert.ok(response.ok, text);
  return text;
}

export function connect(t, options) {
  const client = new Client(options);
  t.after(() => client.close());
  return client;
}

/** A test with a client of its own, through the fault proxy. */
export function story(name, body) {
  test(name, { timeout: 300_000 }, (t) => body(connect(t), t));
}

export function scenario(name, body) {
  story(name, async (agent, t) => {
    await body(agent, t);
    await control("POST", `/passed/${name}`);
  });
}

export async function withWorker(handlers, body) {
  const stop = new AbortController();
  const working = new Client({ apiKey: RIG_WORKER_KEY }).work(handlers, stop);
  try {
    await Promise.race([body(), working]);
  } finally {
    stop.abort();
    await working;
  }
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
