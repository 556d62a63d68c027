import assert from "node:assert/strict";
import { test } from "node:test";

import { Rig, button, confirm, endpoint, fill, press, see } from "./rig.js";

const rig = Rig.forThisFile();

test("the next write follows a mode changed in the table, and the rest of the policy stays", async () => {
  const rule = {
    action: "send_*",
    mode: "auto-execute",
    budget: { limit: 2.5, window: "1h" },
    cooldown: "1m",
  };
  await rig.setPolicy({ max_pending_per_key: 77, rules: [rule] });
  await rig.hold("create_campaign", { name: "Held" });

  const page = await rig.open("/settings/policy", { javaScriptEnabled: false });
  await page.getByLabel("Mode for create_campaign").selectOption("Auto-execute");
  await page.getByLabel("Default TTL").fill("2h");
  await press(page, "Simulate");
  await see(page, "1 of 1 recent write would have gone another way");
  await rig.hold("create_campaign", { name: "Still held" });
  await press(page, "Save policy");

  assert.equal((await rig.submit("create_campaign", { name: "Runs" })).status, "EXECUTED");
  const added = { name: "create-campaign", action: "create_campaign", mode: "auto-execute" };
  assert.deepEqual(await rig.storedPolicy(), { max_pending_per_key: 77, ttl: "2h", rules: [rule, added] });
});

test("two people saving at once lose nothing", async () => {
  await rig.setPolicy({ rules: [{ action: "one", mode: "deny" }] });
  const [first, second] = [await rig.open("/settings/policy"), await rig.open("/settings/policy")];
  await first.getByLabel("Action or pattern").fill("two");
  await second.getByLabel("Mode for one").selectOption("Auto-execute");
  await press(first, "Save policy");
  await press(second, "Save policy");
  await see(second.getByRole("alert"), "Somebody saved the policy");
  await press(second, "Save policy");
  assert.deepEqual((await rig.storedPolicy()).rules, [
    { action: "two", mode: "pending-approval" },
    { action: "one", mode: "auto-execute" },
  ]);
});

test("the editor shows an error in place, and an earlier version can be restored", async () => {
  await rig.setPolicy({ ttl: "1h" });
  const page = await rig.setPolicy({ ttl: "2h" });
  const faulty = '{\n  "ttl": "3h",\n  "default": "denny"\n}';
  await page.getByLabel("Policy document").fill(faulty);
  await press(page, "Save policy");
  await see(page.locator("#fault"), "Line 3");
  await see(page.locator("mark"), '"denny"');
  assert.equal(await page.getByLabel("Policy document").inputValue(), faulty);

  await page.getByLabel("Policy document").fill('{\n  "ttl" "3h"\n}');
  await press(page, "Simulate");
  await see(page.locator("#fault"), "Line 2");

  await page.getByRole("link", { name: "Versions" }).click();
  const earlier = page.locator("details.panel").nth(1);
  await earlier.locator("summary").first().click();
  await see(earlier.locator("del"), "2h");
  await see(earlier.locator("ins"), "1h");
  await earlier.getByRole("button").click();
  await see(page, "The policy is saved");
  assert.deepEqual(await rig.storedPolicy(), { ttl: "1h" });
});

test("a new backend, action and key carry a write, and its unknown outcome is reconciled", async (context) => {
  const api = await endpoint(context, 500);
  await rig.fillIn(
    "/settings/new/backend",
    { Name: "billing", URL: api.url, Headers: "X-Token: s3cret" },
    "Add backend",
  );
  const saved = await rig.fillIn("/settings/backends/billing", { Timeout: "20s" }, "Save");
  await see(saved, "20s");
  const action = {
    Name: "refund",
    Backend: { option: "billing" },
    "HTTP path": "/orders/{id}/refund",
    Show: "/id",
  };
  await rig.fillIn("/settings/new/action", action, "Add action");
  const key = await rig.addKey("support");
  const id = await rig.hold("refund", { id: 7 }, { key });
  await rig.decide(id, "approve");
  await rig.outcome(id);
  assert.deepEqual(
    api.requests.map((call) => [call.url, call.headers["x-token"]]),
    [["/orders/7/refund", "s3cret"]],
  );

  const page = await rig.open("/history");
  await page.getByRole("link", { name: "Check and reconcile" }).click();
  await page.getByRole("link", { name: "refund" }).click();
  await page.getByLabel("What did you find?").fill("It is in the ledger");
  await confirm(page, "It ran");
  await see(page, "Found to have run");
  await page.getByRole("link", { name: "support" }).click();
  await confirm(page, "Revoke this key");
  assert.equal((await rig.submit("refund", { id: 8 }, { key })).status, 401);
});

test("a webhook is tested, and its delivery replayed", { timeout: 120_000 }, async (context) => {
  const hook = await endpoint(context, 200);
  const fields = { Name: "pager", URL: hook.url, Headers: "Authorization: Bearer t0ken" };
  const page = await rig.fillIn("/settings/new/webhook", fields, "Add webhook");
  assert.match(await page.locator("#secret").textContent(), /^whsec_/);
  await page.getByRole("link", { name: "Done" }).click();
  await page.getByRole("link", { name: "Deliveries" }).click();
  await press(page, "Send a test event");
  await see(page, "The test event was delivered");
  await press(page, "Replay");
  while (hook.requests.length < 2) await page.reload();
  assert.equal(hook.requests[1].headers["webhook-id"], hook.requests[0].headers["webhook-id"]);
  assert.equal(hook.requests[1].headers.authorization, "Bearer t0ken");
});

test("the built-in rules are switched off, and stay off through another change", async () => {
  await rig.setPolicy({});
  await rig.fillIn("/settings/policy", { "Built-in rules": { option: "Off" } }, "Save policy");
  const page = await rig.fillIn("/settings/policy", { "Default TTL": "1h" }, "Save policy");
  assert.equal(await page.getByText("builtin:").count(), 0);
  await rig.hold("create_voucher", { count: 1 });
  await rig.fillIn("/settings/policy", { "Built-in rules": { option: "On" } }, "Save policy");
  assert.equal((await rig.submit("create_voucher", { count: 1 })).status, "EXECUTED");
});

test("a changed password signs in", async () => {
  const admin = await rig.addOperator("admin");
  const page = await rig.open("/settings/account", { as: admin });
  await page.getByLabel("Current password").fill(admin.password);
  for (const field of await page.getByLabel("new password").all()) await field.fill("pässword + & = 2");
  await press(page, "Change password");
  await see(await rig.open("/", { as: { ...admin, password: "pässword + & = 2" } }), "Sign out");
});

test("a form that was open meanwhile does not undo somebody else's save", async (context) => {
  const { url } = await endpoint(context, 200);
  await rig.addKey("shared");
  await rig.addOperator("developer");
  await rig.fillIn("/settings/new/backend", { Name: "shared", URL: url, Idempotent: true }, "Add backend");
  await rig.fillIn("/settings/new/action", { Name: "shared", Show: "/a\n/b" }, "Add action");
  const hook = { Name: "shared", URL: url, Events: "reconciled" };
  await rig.fillIn("/settings/new/webhook", hook, "Add webhook");
  const cases = [
    ["keys", { Scopes: "refund" }, { Name: "renamed" }],
    ["operators", { Role: { option: "admin" } }, { "New password": "another password" }],
    ["backends", { Idempotent: false, URL: `${url}/v2` }, { Timeout: "7s" }],
    ["actions", { Show: "/a" }, { Description: "Both" }],
    ["webhooks", { "Send events": false, Events: "expired" }, { Name: "renamed" }],
  ];
  for (const [list, theirs, mine] of cases) {
    const stale = await rig.open(`/settings/${list}`);
    await stale.getByRole("link", { name: /^(shared|developer@)/ }).click();
    await button(stale, "Save").waitFor();
    const path = stale.url();
    await rig.fillIn(path, theirs, "Save");
    await fill(stale, mine);
    await press(stale, "Save");
    await stale.goto(path);
    for (const [label, value] of Object.entries({ ...theirs, ...mine })) {
      if (label === "New password") continue;
      const control = stale.getByLabel(label, { exact: true });
      const stored = await (typeof value === "boolean" ? control.isChecked() : control.inputValue());
      assert.equal(stored, value.option ?? value, `${list}: ${label}`);
    }
  }
});

test("a key whose scopes are emptied may submit anything", async () => {
  const page = await rig.fillIn("/settings/new/key", { Name: "narrow", Scopes: "refund" }, "Create key");
  const key = await page.locator("#secret").textContent();
  assert.equal((await rig.submit("create_campaign", { name: "No" }, { key })).status, 403);
  await page.getByRole("link", { name: "Done" }).click();
  await page.getByRole("link", { name: "narrow" }).click();
  await page.getByLabel("Scopes").fill("");
  await press(page, "Save");
  assert.ok((await rig.submit("create_campaign", { name: "Yes" }, { key })).approvalId);
});
