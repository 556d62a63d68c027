// The write that is decided is the one that was meant, also in a long queue.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";

import { Rig, button, card, press, see, testOnSlowLine } from "./rig.js";

let admin, otherKey;
let made = 0;
const rig = Rig.forThisFile(async () => {
  admin = await rig.addOperator("admin");
  otherKey = await rig.addKey("other bot");
  await rig.fillIn("/settings/actions/create_voucher", { Editable: "/count" }, "Save");
  await rig.setPolicy({ rules: [{ action: "pay", mode: "pending-approval", approvals: 2 }] });
});
beforeEach(() => rig.emptyInbox());

async function held(count, action = "create_campaign", options = {}) {
  const ids = [];
  while (ids.length < count) ids.push(await rig.hold(action, { name: `No. ${++made}` }, options));
  return ids;
}
const statuses = (ids) => Promise.all(ids.map(async (id) => (await rig.entry(id)).status));
const shown = (page) => page.locator(".card").evaluateAll((cards) => cards.map((card) => card.dataset.id));

testOnSlowLine("while any are ticked, the keys act on those, each with its own reason", async (line) => {
  const ids = await held(5);
  const page = await rig.open("/", line);
  await page.keyboard.type("jxjxja");
  await see(page, "You approved 2 writes (create_campaign, create_campaign)");

  await card(page, ids[3]).getByLabel("Reason").fill("Its own");
  await page.keyboard.press("Escape");
  await page.keyboard.type("xjxrFor all");
  await page.keyboard.press("Enter");
  await see(page, "You rejected 2 writes");

  await rig.outcome(ids[1]);
  assert.deepEqual(await statuses(ids.slice(1, 3)), ["EXECUTED", "PENDING_APPROVAL"]);
  const reasons = await Promise.all(
    ids.slice(3).map(async (id) => (await rig.entry(id)).decisions[0].reason),
  );
  assert.deepEqual(reasons, ["Its own", "For all"]);
});

testOnSlowLine("when a decided card leaves, the focus goes to its neighbour", async (line) => {
  const ids = await held(12);
  const page = await rig.open("/", line);
  await page.keyboard.type("j".repeat(10) + "a");
  await card(page, ids[9]).waitFor({ state: "detached" });
  await page.keyboard.type("ja");
  await see(card(page, ids[10]), "Executed");
  assert.deepEqual(await statuses([ids[0], ids[11]]), ["PENDING_APPROVAL", "PENDING_APPROVAL"]);
});

testOnSlowLine("a changed value is never left behind by Approve", async (line) => {
  const id = await rig.hold("create_voucher", { count: 500 });
  const page = await rig.open(`/approvals/${id}?edit=1`, line);
  await page.getByLabel("Reason").fill("Too many");
  await page.getByLabel("count").fill('"50"');
  await page.getByText("Edit before approving").click();
  await press(page, "Approve");
  await see(page.getByRole("alert"), "You have changed a value");
  await press(page, "Approve with changes");
  await see(page.locator(".error"), "not of the right type");

  await page.getByLabel("count").fill("50");
  await Promise.all([page.waitForEvent("load"), button(page, "Approve with changes").dblclick()]);
  await see(page.locator("[data-done]"), "You changed and approved create_voucher");
  const entry = await rig.outcome(id);
  assert.deepEqual([entry.executionResult.count, entry.decisions[0].reason], [50, "Too many"]);
});

testOnSlowLine("a long queue is filtered, keeps its ticks, and is decided in one go", async (line) => {
  const ids = await held(120, "refund_order");
  const spared = [...(await held(2, "delete_user")), ...(await held(1, "refund_fee", { key: otherKey }))];
  const page = await rig.open("/?agent=Other+Bot", line);
  assert.deepEqual(await shown(page), spared.slice(2));

  await page.goto("/?action=refund_o*&view=compact");
  await see(page, "120 writes match");
  assert.ok((await page.locator("#cards").boundingBox()).height < 4000);
  await card(page, ids[0]).getByRole("checkbox").check();
  await Promise.all(ids.slice(1, 6).map((id) => rig.decide(id, "reject")));
  await card(page, ids[54]).waitFor();
  await page.getByRole("link", { name: "Later deadlines" }).click();
  await see(page, "1 selected, 1 not on this page");
  assert.equal((await shown(page))[0], ids[50]);

  await page.getByRole("link", { name: "Select all that match (115)" }).click();
  await see(page, "115 selected");
  await button(page, "Reject selected").click();
  await see(page, "You rejected 115 writes");
  assert.deepEqual(new Set(await statuses(spared)), new Set(["PENDING_APPROVAL"]));
});

test("an emptied later page does not say that all is clear", async () => {
  const ids = await held(51);
  const page = await rig.open("/");
  await page.getByRole("link", { name: "Later deadlines" }).click();
  await card(page, ids[50]).waitFor();
  await rig.decide(ids[50], "reject");
  await page.reload();
  await see(page, "50 writes wait on other pages");
  await page.getByRole("link", { name: "Previous page" }).click();
  await card(page, ids[0]).waitFor();
});

test("on a phone, an approval does not push a quorum's buttons out of its card", async () => {
  const [id] = await held(1, "pay");
  const page = await rig.open("/", { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });
  const reject = button(card(page, id), "Reject");
  const place = await reject.boundingBox();
  await press(await rig.open(`/approvals/${id}`, { as: admin }), "Approve");
  await see(card(page, id), "1 of 2 approvals");
  assert.deepEqual(await reject.boundingBox(), place);
});
