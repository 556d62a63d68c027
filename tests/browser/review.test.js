import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";

import { Rig, button, card, press, see } from "./rig.js";

let admin;
const rig = Rig.forThisFile(async () => {
  admin = await rig.addOperator("admin");
  await rig.fillIn("/settings/actions/create_voucher", { Editable: "/count\n/name" }, "Save");
  await rig.setPolicy({
    rules: [{ action: "create_voucher", when: "body.count > 1000", mode: "pending-approval", approvals: 2 }],
  });
});
beforeEach(() => rig.emptyInbox());

const campaign = (name, options) => rig.hold("create_campaign", { name }, options);
const order = (page) => page.locator(".card").evaluateAll((cards) => cards.map((card) => card.dataset.id));

test("sign in, see a write arrive, approve it, and see it executed", async () => {
  const page = await rig.visitor();
  await page.goto("/");
  await page.getByLabel("Email").fill(rig.owner.email);
  await page.getByLabel("Password").fill(rig.owner.password);
  await press(page, "Sign in");
  await see(page, "All clear");

  const id = await rig.hold(
    "create_campaign",
    { name: "Spring", note: "private" },
    { justification: "Asked for" },
  );
  for (const text of [
    "Spring",
    "Asked for",
    "1 hidden field",
    "builtin:create-campaign",
    /1\dm \d\ds left/,
  ]) {
    await see(card(page, id), text);
  }
  assert.doesNotMatch(await page.content(), /private/);
  await button(card(page, id), "Approve").click();
  await see(card(page, id), "Executed");
  assert.equal((await rig.entry(id)).status, "EXECUTED");

  await press(page, "Sign out");
  await page.goto(`/approvals/${id}`);
  await page.getByLabel("Email").fill(rig.owner.email);
  await page.getByLabel("Password").fill(rig.owner.password);
  await press(page, "Sign in");
  await see(page, "The write ran.");
});

test("an update moves nothing under the pointer, keeps what is typed, and says who decided", async () => {
  const [first, second] = [await campaign("First"), await campaign("Second")];
  const page = await rig.open("/");
  await card(page, second).getByLabel("Reason").fill("Half a thou");
  const approve = button(card(page, second), "Approve");
  await approve.hover();
  const place = await approve.boundingBox();

  const urgent = await campaign("Urgent", { ttl: "5m" });
  await button(card(await rig.open("/", { as: admin }), first), "Reject").click();
  await see(card(page, first), `Rejected by ${admin.email}`);
  await card(page, urgent).waitFor();
  assert.deepEqual(await approve.boundingBox(), place);
  assert.equal(await card(page, second).getByLabel("Reason").inputValue(), "Half a thou");

  await card(page, second).getByLabel("Reason").fill("");
  await page.getByRole("heading", { name: "Inbox" }).click({ position: { x: 1, y: 1 } });
  await card(page, first).waitFor({ state: "detached" });
  assert.deepEqual(await order(page), [urgent, second]);
});

test("on a phone, nothing on the screen moves", async () => {
  const first = await campaign("First");
  const page = await rig.open("/", { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });
  const place = await card(page, first).boundingBox();
  await card(page, await campaign("Urgent", { ttl: "5m" })).waitFor();
  assert.deepEqual(await card(page, first).boundingBox(), place);
});

test("whoever decides too late is told who was first", async () => {
  const id = await campaign("Contested");
  const page = await rig.open("/", { javaScriptEnabled: false });
  await press(await rig.open(`/approvals/${id}`, { as: admin }), "Reject");
  await press(page, "Approve");
  assert.match(await page.getByRole("alert").textContent(), /admin@example.com rejected it/);
});

test("the keyboard approves, rejects with a reason, and selects", async () => {
  const ids = [];
  for (const name of ["A", "B", "C", "D"]) ids.push(await campaign(name));
  const page = await rig.open("/");
  await page.keyboard.type("jajrtoo dear, a joke");
  await page.keyboard.press("Enter");
  await page.keyboard.type("jxjx");
  await see(page, "2 selected");
  await button(page, "Approve selected").click();

  const entries = await Promise.all(ids.map((id) => rig.outcome(id)));
  assert.deepEqual(
    entries.map((entry) => entry.status),
    ["EXECUTED", "REJECTED", "EXECUTED", "EXECUTED"],
  );
  assert.equal(entries[1].decisions[0].reason, "too dear, a joke");
});

test("a reason that has lost its entry is never taken for shortcuts", async () => {
  const [first, second, spared] = [await campaign("X"), await campaign("Y"), await campaign("Z")];
  const page = await rig.open("/");
  const decisions = [];
  page.on("request", (request) => request.method() === "POST" && decisions.push(request.url()));

  await page.keyboard.type("jr");
  await rig.decide(first, "reject");
  await see(card(page, first), "Rejected by");
  await page.keyboard.type("just a test");
  assert.equal(await card(page, first).getByLabel("Reason").inputValue(), "just a test");

  await page.keyboard.press("Escape");
  await page.keyboard.type("j");
  await rig.decide(second, "reject");
  await see(card(page, second), "Rejected by");
  await page.keyboard.type("rjust a test");
  await see(page, "nothing is rejected");

  await page.keyboard.press("Escape");
  await card(page, spared).focus();
  await page.keyboard.type("rno");
  await page.keyboard.press("Enter");
  assert.equal((await rig.outcome(spared)).status, "REJECTED");
  assert.equal(decisions.length, 1);
});

test("the keyboard approves only what is in sight", async () => {
  const first = await campaign("First");
  for (const name of "ABCDEFG") await campaign(name);
  const page = await rig.open("/");
  await page.keyboard.type("j");
  await page.locator(".card").last().scrollIntoViewIfNeeded();
  await page.keyboard.type("a");
  assert.ok((await card(page, first).boundingBox()).y >= 0);
  await page.keyboard.type("rseen");
  await page.keyboard.press("Enter");
  assert.equal((await rig.outcome(first)).status, "REJECTED");
});

test("an edit that came second does not undo the first", async () => {
  const id = await rig.hold("create_voucher", { count: 5000, name: "Bulk" });
  const path = `/approvals/${id}?edit=1`;
  const [first, second] = [await rig.open(path), await rig.open(path, { as: admin })];
  await first.getByLabel("count").fill("2000");
  await press(first, "Approve with changes");
  await second.getByLabel("name", { exact: true }).fill("Renamed");
  await press(second, "Approve with changes");
  await see(second.getByRole("alert"), "not the one that you saw");
  assert.equal(await second.getByLabel("count").inputValue(), "2000");
  assert.equal(await second.getByLabel("name", { exact: true }).inputValue(), "Renamed");
});

test("an edit reaches the backend, and is never approved unseen", async () => {
  const id = await rig.hold("create_voucher", { count: 5000, name: "Bulk" });
  const [inbox, stale] = [await rig.open("/"), await rig.open(`/approvals/${id}`)];
  await card(inbox, id).hover();

  const editor = await rig.open("/", { as: admin, javaScriptEnabled: false });
  await editor.getByRole("link", { name: "Edit" }).click();
  await editor.getByLabel("count").fill("2000");
  assert.ok(await button(editor, "Approve").isHidden());
  await press(editor, "Approve with changes");
  await see(editor, "1 of 2 approvals");
  assert.ok(await button(editor, "Approve").isDisabled());

  await see(card(inbox, id), "Somebody has edited this write");
  await see(stale, "Somebody has edited this write");
  await press(stale, "Approve");
  await see(stale.getByRole("alert"), "not the one that you saw");
  await see(stale, "from 5000 to 2000");
  await press(stale, "Approve");
  await see(stale, "The write ran.");
  assert.equal((await rig.entry(id)).executionResult.count, 2000);
});

test("many are decided without JavaScript", async () => {
  const [one, two, spared] = [await campaign("A"), await campaign("B"), await campaign("C")];
  const page = await rig.open("/", { javaScriptEnabled: false });
  for (const id of [one, two]) await card(page, id).getByRole("checkbox").check();
  await page.locator("#many").getByLabel("Reason").fill("Duplicates");
  await press(page, "Reject selected");
  assert.deepEqual(await order(page), [spared]);
  assert.equal((await rig.entry(two)).decisions[0].reason, "Duplicates");
});

test("eight tabs all stay live", async () => {
  const tabs = [await rig.open("/")];
  while (tabs.length < 8) {
    tabs.push(await tabs[0].context().newPage());
    await tabs.at(-1).goto("/");
  }
  const id = await campaign("For all");
  await Promise.all(tabs.map((tab) => card(tab, id).waitFor()));
});

test("an expired write can be resubmitted", async () => {
  const id = await campaign("Late", { ttl: "1s" });
  const page = await rig.open(`/approvals/${id}`);
  await page.getByText("Resubmit…").click();
  await press(page, "Resubmit");
  await see(page, "Resubmitted from an earlier entry");
  assert.equal((await rig.entry(page.url().split("/").at(-1))).status, "PENDING_APPROVAL");
});
