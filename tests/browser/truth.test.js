// A page says only what is so.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";

import { Rig, back, button, card, confirm, endpoint, fill, press, see, testOnSlowLine } from "./rig.js";

let admin;
const rig = Rig.forThisFile(async () => {
  admin = await rig.addOperator("admin");
});

/** Adds an action whose backend answers every call with `status`. */
async function actionAnswering(context, name, status) {
  await rig.fillIn(
    "/settings/new/backend",
    { Name: name, URL: (await endpoint(context, status)).url },
    "Add backend",
  );
  await rig.fillIn("/settings/new/action", { Name: name, Backend: { option: name } }, "Add action");
  return name;
}

testOnSlowLine("a failure leaves a sign, and a finding is followed everywhere", async (line, context) => {
  const action = await actionAnswering(context, `lost-${line.cache}`, 500);
  const id = await rig.hold(action, {});
  const page = await rig.open("/", line);
  await button(card(page, id), "Approve").click();
  await see(page, "1 write has an unknown outcome");
  await page.reload();
  await see(page, "Nothing to decide");

  await page.goto(`/history?action=${action}`);
  await page.getByRole("link", { name: action }).click();
  const colleague = await rig.open(page.url(), { as: admin });
  await colleague.getByLabel("What did you find?").fill("Half a thou");
  await confirm(page, "It ran");
  await see(page.locator("#state"), "Ran");
  assert.doesNotMatch(await page.locator("main").textContent(), /Failed|may or may not/);
  await back(page);
  await back(page);
  await see(page.getByRole("row", { name: action }), "Ran");
  await see(page.locator(".legend"), "1 executed");
  await see(page.locator("#count"), "1 entry");

  await see(colleague.getByRole("alert"), `Found to have run, by ${rig.owner.email}`);
  for (const [status, text] of Object.entries({ executed: "1 entry", failed: "No entry matches" })) {
    await colleague.goto(`/history?action=${action}&status=${status}`);
    await see(colleague, text);
  }
  const { approvals } = await rig.call(
    rig.secretKey,
    "GET",
    `agent-approvals?action=${action}&status=failed`,
  );
  assert.equal(approvals.length, 1);
});

test("a write that fails after its approval is told of, and a revoked key's is not offered again", async (context) => {
  const [action, key] = [await actionAnswering(context, "refused", 422), await rig.addKey("doomed")];
  const [id] = [await rig.hold(action, {}, { key }), await rig.hold(action, {}, { key })];
  await rig.decide(id, "approve");
  await rig.outcome(id);
  await see(await rig.open("/"), "1 approved write has failed in the last hour");

  const page = await rig.open(`/approvals/${id}`);
  await page.getByRole("link", { name: "doomed" }).click();
  await confirm(page, "Revoke this key");
  await see(page, "1 write was cancelled");
  await page.goto(`/approvals/${id}`);
  await see(page, "It cannot be resubmitted");
  assert.equal(await page.getByText("Resubmit…").count(), 0);
});

test("whoever is typing is told that somebody else decided", async () => {
  const id = await rig.hold("refund", {});
  const [inbox, entry] = [await rig.open("/"), await rig.open(`/approvals/${id}`)];
  await card(inbox, id).getByLabel("Reason").fill("Half a thou");
  await entry.getByLabel("Reason").fill("Half a thou");
  await press(await rig.open(`/approvals/${id}`, { as: admin }), "Reject");
  await see(inbox.locator("#toast"), `Rejected by ${admin.email}`);
  await see(entry.getByRole("alert"), `Rejected by ${admin.email}`);
});

test("a quorum names all its approvers, and the key's maker is offered no approval", async () => {
  const rules = [
    { action: "pay", mode: "pending-approval", approvals: 2 },
    { action: "own", mode: "pending-approval", self_approval: false },
  ];
  await rig.setPolicy({ rules });
  const id = await rig.hold("pay", {});
  for (const as of [rig.owner, admin]) await press(await rig.open(`/approvals/${id}`, { as }), "Approve");
  await see(await rig.open("/history?action=pay"), `Approved by ${rig.owner.email}, ${admin.email}`);

  const page = await rig.open(`/approvals/${await rig.hold("own", {}, { key: await rig.addKey("mine") })}`);
  await see(page, "You made the agent's key");
  assert.equal(await button(page, "Approve").count(), 0);
});

test("deliveries report what happened to them", async (context) => {
  const hook = { Name: "broken", URL: (await endpoint(context, 500)).url, Events: "expired" };
  const page = await rig.fillIn("/settings/new/webhook", hook, "Add webhook");
  await page.getByRole("link", { name: "Done" }).click();
  await page.getByRole("link", { name: "Deliveries" }).click();
  await press(page, "Replay all that were given up");
  await see(page, "There was nothing to replay");
  await press(page, "Send a test event");
  await see(page.locator(".notice.bad"), "The test failed");
});

test("a hidden rule is marked and warned of, and a simulation counts budgets and TTLs", async () => {
  const over = (amount, mode) => ({ action: "spend", when: `body.amount > ${amount}`, mode });
  const page = await rig.setPolicy({ rules: [over(1000, "pending-approval"), over(5000, "deny")] });
  await see(page.locator(".notice.warn"), "rules[1] for spend is not reached");
  await press(page, "Save policy");
  await see(page, "You changed nothing");
  await see((await rig.open("/settings/policy")).getByRole("row", { name: "5000" }), "Hidden");

  for (const amount of [1, 2, 3]) await rig.hold("spend", { amount });
  const rule = { action: "spend", mode: "auto-execute", ttl: "3h", budget: { limit: 2, window: "1h" } };
  await fill(page, { "Policy document": JSON.stringify({ rules: [rule] }) });
  await press(page, "Simulate");
  await see(page.getByRole("row", { name: "2 writes" }).filter({ hasText: "Auto-execute" }), "TTL 15m");
  await see(page.getByRole("row", { name: "over its budget" }), "TTL 3h");

  await fill(page, { "Policy document": JSON.stringify({ rules: [{ action: "Redeem_*", mode: "deny" }] }) });
  await press(page, "Save policy");
  await see(page.locator(".notice.warn"), "for redeem_voucher is not reached");
  await page.goto("/settings/policy");
  await see(page.getByRole("row", { name: "redeem_voucher" }), "Hidden");
});

test("the history's days are the browser's, and Export takes the filters as they are typed", async () => {
  const justification = "Steps:\n- refund; +5 fee";
  const { createdAt } = await rig.entry(await rig.hold("dated", {}, { justification }));
  // At any moment, one of these is on another day than UTC.
  for (const timezoneId of ["Pacific/Kiritimati", "Pacific/Pago_Pago"]) {
    const day = new Date(createdAt).toLocaleDateString("sv", { timeZone: timezoneId });
    const page = await rig.open("/history", { timezoneId });
    await page.locator("#from").fill(day);
    await page.locator("#to").fill(day);
    await page.getByLabel("Action", { exact: true }).fill("date?");
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Export CSV").click()]);
    const text = await readFile(await download.path(), "utf8");
    assert.deepEqual([text.split("\r\n").length, text.includes(justification)], [3, true]);
    await Promise.all([page.waitForEvent("load"), page.getByLabel("Action", { exact: true }).press("Enter")]);
    assert.equal(await page.locator(".figure").first().textContent(), "1");
  }
});
