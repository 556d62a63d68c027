// The scenarios that run against the rig's stand-in.
import assert from "node:assert/strict";
import { once } from "node:events";
import { ApprovalStatus, ResourceExhausted, Unavailable, currentTask } from "holdgate";
import { connect, control, scenario } from "../rig/index.js";

const play = async (t, name) => connect(t, { target: await control("POST", `/play/${name}`), retryForMs: 0 });
const hearOfLoss = ({ signal }) => once(signal, "abort").then(() => signal.reason.reason);

async function workOnce(client, handler) {
  const stop = new AbortController();
  let result;
  const refund = async (_, task) => (stop.abort(), (result = await handler(task)));
  await client.work({ refund }, { concurrency: 1, signal: stop.signal, onError() {} });
  return result;
}

scenario("endings", async (_, t) => {
  const client = await play(t, "endings");
  for (const line of (await control("GET", "/endings")).split("\n")) {
    const [, kind, message] = line.match(/^(\w+): (.*)/);
    const name = kind.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase());
    await assert.rejects(client.run("refund"), { name, message });
  }
});

scenario("left_open", async (agent, t) => {
  const message = /\w\. The write may still run, so do not submit it anew\.$/;
  for (const name of ["wrong_target", "wait_fails"]) {
    await assert.rejects((await play(t, name)).run("refund"), { message });
  }
  await assert.rejects(agent.run("echo_held", {}, { signal: AbortSignal.timeout(1) }), { message });
});

scenario("never_answered", async (_, t) => {
  const astray = await play(t, "wrong_target");
  await assert.rejects(astray.run("refund"), Unavailable);
  await assert.rejects(astray.run("refund"), Unavailable);
  assert.equal((await (await play(t, "late_entry")).wait("a")).status, ApprovalStatus.EXECUTED);
  const watch = (await play(t, "late_bookmark")).watch();
  await watch.subscribed();
  assert.equal(watch.cursor, "here");
  const client = await play(t, "outage_after_watch");
  await client.watch().subscribed();
  assert.equal(await client.run("refund"), 7);
});

scenario("rate_limited", async (_, t) => {
  assert.equal(await (await play(t, "rate_limit")).run("refund"), 7);
  await assert.rejects((await play(t, "rate_limit")).submit("refund"), ResourceExhausted);
});

scenario("report_patience", async (_, t) => {
  const signal = await workOnce(await play(t, "outage_after_claim"), (task) => task.signal);
  assert.equal(signal.aborted, false);
});

scenario("lease_lost", async (_, t) => {
  t.mock.method(console, "warn", () => {});
  assert.equal(await workOnce(await play(t, "lease_lost"), hearOfLoss), "ERROR_REASON_LEASE_LOST");
  assert.equal(await workOnce(await play(t, "key_revoked"), hearOfLoss), "ERROR_REASON_UNAUTHENTICATED");
  const afterAnAwait = () => Promise.resolve().then(currentTask).then(hearOfLoss);
  const guarded = (await play(t, "guard_lease_lost")).guard("refund", afterAnAwait);
  assert.equal(await guarded(), "ERROR_REASON_LEASE_LOST");
  assert.equal(currentTask(), undefined);
});
