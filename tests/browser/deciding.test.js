// The write that is decided is the one that was meant, also in a long queue.

import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";

import { Rig, back, button, card, press, see, testOnSlowLine } from "./rig.js";

const PHONE = { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true };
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

/** The page, and the addresses to which it has sent decisions. */
async function watched(path, options) {
  const [page, sent] = [await rig.open(path, options), []];
  page.on("request", (request) => request.method() === "POST" && sent.push(new URL(request.url()).pathname));
  return [page, sent];
}

const told = (page, text) => see(page.locator("#toast"), text);
const follow = (page, name) =>
  Promise.all([page.waitForEvent("load"), page.getByRole("link", { name }).click()]);

async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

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
  const page = await rig.open("/", PHONE);
  const reject = button(card(page, id), "Reject");
  const place = await reject.boundingBox();
  await press(await rig.open(`/approvals/${id}`, { as: admin }), "Approve");
  await see(card(page, id), "1 of 2 approvals");
  assert.deepEqual(await reject.boundingBox(), place);
});

test("a selection that is gone leaves its reason field, and hands no key to an unticked write", async () => {
  const ids = await held(4);
  const [page, sent] = await watched("/");
  await page.keyboard.type("jjjxrNo, this is ");
  await rig.decide(ids[2], "reject");
  await told(page, "no longer selected. Rejected by");
  await page.keyboard.type("just a dup");
  assert.equal(await page.locator("#many").getByLabel("Reason").inputValue(), "No, this is just a dup");
  await page.keyboard.press("Enter");
  await page.keyboard.type("ja");
  await told(page, "Nothing is selected now");
  assert.deepEqual(sent, []);

  await card(page, ids[0]).focus();
  await page.keyboard.type("xja");
  await told(page, "You approved 1 write");
  await page.keyboard.type("a");
  await told(page, "Nothing is selected now");
  await page.keyboard.type("a");
  assert.equal((await rig.outcome(ids[1])).status, "EXECUTED");
  assert.deepEqual(sent, ["/", `/approvals/${ids[1]}`]);
});

test("the place outlasts a click, its card, and a visit to the entry", async () => {
  const ids = await held(12);
  for (const [path, at, cache] of [
    ["/", 9, true],
    ["/?view=compact", 5, false],
  ]) {
    const [page, sent] = await watched(path, { cache });
    await Promise.all([page.waitForEvent("load"), page.keyboard.type("j".repeat(at + 1) + "o")]);
    await back(page);
    await card(page, ids[at]).and(page.locator(":focus")).waitFor();
    await button(card(page, ids[at]), "Approve").click();
    await see(card(page, ids[at]), "Executed");
    await button(page, "Clear decided").dispatchEvent("click");
    await page.keyboard.type("a");
    await told(page, "The entry that you were on has left");
    await Promise.all([page.waitForEvent("load"), page.keyboard.type("o")]);
    await press(page, "Reject");
    await Promise.all([page.waitForEvent("load"), page.locator(".back a").click()]);
    await page.keyboard.type("ja");
    await see(card(page, ids[at + 2]), "Approved by");
    assert.deepEqual(
      sent,
      ids.slice(at, at + 3).map((id) => `/approvals/${id}`),
    );
  }
});

test("a compact row takes a finger, and is not left under the bar", async () => {
  const ids = await held(12);
  const page = await rig.open("/?view=compact", PHONE);
  await card(page, ids[1]).locator(".byline").tap();
  await card(page, ids[1]).getByLabel("Reason").tap();
  await page.keyboard.type("By hand");
  await button(card(page, ids[1]), "Reject").tap();
  assert.equal((await rig.outcome(ids[1])).decisions[0].reason, "By hand");

  await page.keyboard.type("jx" + "j".repeat(9));
  const [row, bar] = [await card(page, ids[11]).boundingBox(), await page.locator("#many").boundingBox()];
  assert.ok(row.y + row.height <= bar.y);
});

test("a double click does not go through the bar", async () => {
  const ids = await held(8);
  const [page, sent] = await watched("/");
  await page.keyboard.type("jx");
  const spot = await middleOf(button(page, "Approve selected"));
  const under = button(card(page, ids[3]), "Approve");
  await page.evaluate((by) => window.scrollBy(0, by), (await middleOf(under))[1] - spot[1]);
  const [x, y] = [(await middleOf(under))[0] - 20, spot[1]];
  await page.mouse.click(x, y);
  await told(page, "You approved 1 write");
  await page.mouse.click(x, y);
  await page.locator("#many").waitFor({ state: "hidden" });
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await told(page, "the click did nothing");
  assert.deepEqual(sent, ["/"]);
});

test("the inbox approves no write whose value was changed, or that one has approved already", async () => {
  const id = await rig.hold("create_voucher", { count: 500 });
  const [quorum] = await held(1, "pay");
  const page = await rig.open(`/approvals/${id}?edit=1`);
  await page.getByLabel("count").fill("50");
  await page.goto("/");
  await button(card(page, id), "Approve").click();
  await told(page, "You have changed a value");
  for (const news of ["1 other was refused", "You have approved it already"]) {
    await button(page, "Select all").click();
    await button(page, "Approve selected").click();
    await told(page, news);
    await told(page, /create_voucher from .*You have changed a value/);
  }
  assert.equal((await rig.entry(quorum)).decisions.length, 1);

  await page.goto(`/approvals/${id}`);
  await page.getByLabel("count").fill("500");
  await page.goto("/");
  await button(card(page, id), "Approve").click();
  assert.equal((await rig.outcome(id)).executionResult.count, 500);
});

test("ticks on other pages keep their reasons, go with their writes, and are asked about", async () => {
  const [ids, deletions] = [await held(52), await held(3, "delete_user")];
  const [page, sent] = await watched("/?view=compact");
  await page.keyboard.type("jrIts own");
  await page.keyboard.press("Escape");
  await page.keyboard.type("xjxjx");
  await follow(page, "Later deadlines");
  await rig.decide(ids[2], "reject");
  await told(page, "create_campaign is no longer selected. Rejected by");
  await see(page.locator("#selected"), "2 selected");
  await page.keyboard.type("rFor all");
  await page.keyboard.press("Enter");
  await told(page, "You rejected 2 writes");
  const reasonOf = async (id) => (await rig.entry(id)).decisions[0].reason;
  assert.deepEqual([await reasonOf(ids[0]), await reasonOf(ids[1])], ["Its own", "For all"]);

  await follow(page, "Select all that match");
  await page.keyboard.type("a");
  await told(page, "52 selected, of which 2 not on this page");
  await page.getByLabel("Action", { exact: true }).fill("delete_*");
  await follow(page, "Select all that match");
  await see(page.locator("#selected"), /^3 selected$/);
  await page.keyboard.type("a");
  await told(page, "You approved 3 writes");
  await rig.outcome(deletions[2]);
  assert.equal(sent.length, 2);
});
