// A form takes effect once, loses nobody's change, and brings back no secret.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Rig, back, button, confirm, endpoint, fill, press, see, testOnSlowLine } from "./rig.js";

const NOWHERE = "http://127.0.0.1:9";
let admin, developer;
const rig = Rig.forThisFile(async () => {
  admin = await rig.addOperator("admin");
  developer = await rig.addOperator("developer");
});

const save = (page) => press(page, "Save policy");
const modes = async () => (await rig.storedPolicy()).rules.map((rule) => `${rule.action} ${rule.mode}`);

async function doubleClick(page, name) {
  const { x, y } = await button(page, name).boundingBox();
  const loaded = page.waitForEvent("load");
  await page.mouse.dblclick(x + 5, y + 5, { delay: 40 });
  await loaded;
}

testOnSlowLine("a double click acts once, with or without scripts", async (line) => {
  for (const javaScriptEnabled of [true, false]) {
    const name = `twice ${line.cache} ${javaScriptEnabled}`;
    const page = await rig.open("/settings/new/key", { ...line, javaScriptEnabled });
    await fill(page, { Name: name });
    await doubleClick(page, "Create key");
    await rig.hold("refund", {}, { key: await page.locator("#secret").textContent() });
    await page.goto("/settings/keys");
    assert.equal(await page.getByRole("link", { name }).count(), 1);
  }
});

test("a form that reaches the server twice gets one answer", async () => {
  const page = await rig.open("/settings/policy/json");
  await fill(page, { "Policy document": '{"ttl": "77m"}' });
  const form = await page.locator("main form").evaluate((form) => Object.fromEntries(new FormData(form)));
  const send = async () => (await page.request.post(page.url(), { form: { ...form, do: "save" } })).text();
  const answers = [...(await Promise.all([send(), send()])), await send()];
  assert.equal(new Set(answers.map((answer) => answer.match(/saved as version \d+/)[0])).size, 1);
});

test("a form shows that it is busy, and then that no answer has come", async () => {
  const id = await rig.hold("refund", {});
  const page = await rig.visitor();
  await page.context().addCookies(await (await rig.open("/")).context().cookies());
  await page.goto("/");
  await page.route(`/approvals/${id}`, () => {});
  await button(page.locator(`#entry-${id}`), "Approve").click();
  await page.locator("form[aria-busy] .working").waitFor();
  await see(page, "No answer has come");
});

testOnSlowLine("two changes to one rule are both shown, and somebody chooses", async (line) => {
  for (const [label, action] of [
    ["Mode for pay", "pay"],
    ["Mode for create_campaign", "create_campaign"],
  ]) {
    await rig.setPolicy({ rules: [{ action: "pay", mode: "pending-approval" }] });
    const [first, second] = [
      await rig.open("/settings/policy"),
      await rig.open("/settings/policy", { ...line, as: admin }),
    ];
    await first.getByLabel(label).selectOption("Deny");
    await save(first);
    await second.getByLabel(label).selectOption("Auto-execute");
    await save(second);
    await see(second.locator(".conflict"), "Theirs: Deny");
    await see(second.locator(".conflict"), "Yours: Auto-execute");

    await second.locator("main form").evaluate((form) => (form.noValidate = true));
    await save(second);
    assert.ok((await modes()).includes(`${action} deny`));
    await second.getByLabel("Use mine").check();
    await save(second);
    assert.ok((await modes()).includes(`${action} auto-execute`));
  }
});

test("a change to a rule that somebody has removed is asked about", async () => {
  await rig.setPolicy({ rules: [{ action: "pay", when: "body.n > 1", mode: "pending-approval" }] });
  const page = await rig.open("/settings/policy");
  await page.getByLabel("Mode for pay").selectOption("Deny");
  await rig.setPolicy({ rules: [{ action: "other", mode: "deny" }] });
  await save(page);
  await page.getByLabel("Use mine").check();
  await save(page);
  assert.deepEqual((await rig.storedPolicy()).rules[0], { action: "pay", when: "body.n > 1", mode: "deny" });
  assert.deepEqual(await modes(), ["pay deny", "other deny"]);
});

test("a new rule that would overrule a colleague's new one is asked about", async () => {
  const [first, second] = [await rig.setPolicy({}), await rig.open("/settings/policy")];
  await first.goto("/settings/policy");
  for (const [action, pattern, answer, result] of [
    ["wire", "wire", "Keep theirs", "You changed nothing"],
    ["pay", "p*", "Use mine", "for pay is not reached"],
  ]) {
    await fill(first, { "Action or pattern": action, Mode: { option: "deny" } });
    await save(first);
    await fill(second, { "Action or pattern": pattern, Mode: { option: "auto-execute" } });
    await save(second);
    await second.locator("main form").evaluate((form) => (form.noValidate = true));
    await save(second);
    await see(second.locator(".conflict"), `Theirs: Deny for ${action}`);
    await see(second.locator(".conflict"), `Yours: Auto-execute for ${pattern}`);
    await second.getByLabel(answer).check();
    await save(second);
    await see(second, result);
  }
});

test("two changes to a credential are asked about, though neither is shown", async (context) => {
  const { url, requests } = await endpoint(context, 200);
  const fields = { Name: "both", URL: `${url}/one?token=one`, Headers: "X-Token: one" };
  const other = await rig.fillIn("/settings/new/backend", fields, "Add backend");
  const slack = { ...fields, Format: { option: "slack" }, Events: "reconciled" };
  const page = await rig.fillIn("/settings/new/webhook", slack, "Add webhook");
  const hook = await page.getByRole("link", { name: "both" }).getAttribute("href");
  const change = (path, token) => ({ URL: `${url}${path}?token=${token}`, Headers: `X-Token: ${token}` });
  for (const [path, theirs] of [
    ["/settings/backends/both", "/one"],
    [hook, "/s3cret"],
  ]) {
    await Promise.all([page.goto(path), other.goto(path)]);
    await fill(other, change(theirs, "s3cret"));
    await press(other, "Save");
    await fill(page, change("/three", "three"));
    await press(page, "Save");
    assert.doesNotMatch(await page.content(), /s3cret/);
    await page.getByLabel("Use mine").first().check();
    await page.getByLabel("Keep theirs").nth(1).check();
    await press(page, "Save");
    await see(page, "Saved the");
  }
  await page.goto(`${hook}/deliveries`);
  await press(page, "Send a test event");
  assert.deepEqual([requests[0].url, requests[0].headers["x-token"]], ["/three?token=three", "s3cret"]);

  await Promise.all([page, other].map((tab) => tab.goto("/settings/backends/both")));
  await confirm(other, "Delete this backend");
  await fill(page, { Timeout: "7s", Headers: "X-Token: s3cret" });
  await press(page, "Save");
  await see(page.getByRole("alert"), "Somebody deleted this backend");
  await see(page, "7s");
  assert.doesNotMatch(await page.content(), /s3cret/);
});

testOnSlowLine("text that was left behind comes back, and undoes nobody's rule", async (line) => {
  await rig.setPolicy({ ttl: "1h" });
  const page = await rig.open("/settings/policy/json", line);
  await fill(page, { "Policy document": '{"ttl": "2h"}' });
  await page.getByRole("link", { name: "Rules" }).click();
  await page.getByLabel("Default TTL").waitFor();
  await rig.setPolicy({ ttl: "1h", rules: [{ action: "pay", mode: "deny" }] });
  await back(page);
  await see(page, "What you had typed here is back");
  await save(page);
  await see(page.locator(".conflict del"), "pay");
  assert.deepEqual(await modes(), ["pay deny"]);
});

test("what was typed outlives the session", async () => {
  const id = await rig.hold("refund", {});
  const as = { ...admin };
  const page = await rig.open(`/approvals/${id}`, { as });
  await page.getByLabel("Reason").fill("A long and careful reason");
  await page.context().clearCookies();
  await press(page, "Reject");
  await see(page, "A long and careful reason");
  await page.getByRole("link", { name: "Sign in" }).click();
  await fill(page, { Email: as.email, Password: as.password });
  await press(page, "Sign in");
  await press(page, "Reject");
  assert.equal((await rig.entry(id)).decisions[0].reason, "A long and careful reason");
});

test("saving an action that somebody has deleted asks first, and keeps all that it had", async () => {
  const schema = '{"required": ["id"]}';
  await rig.fillIn("/settings/new/backend", { Name: "billing", URL: NOWHERE }, "Add backend");
  const action = { Name: "bill", Backend: { option: "billing" }, "Input schema": schema, Show: "/id, /sum" };
  await rig.fillIn("/settings/new/action", action, "Add action");
  const [page, other] = [await rig.open("/settings/actions/bill"), await rig.open("/settings/actions/bill")];
  await confirm(other, "Delete this action");
  await fill(page, { Description: "Mine" });
  await press(page, "Save");
  await see(page.getByRole("alert"), "Somebody deleted this action");
  await press(page, "Add action");
  await page.getByRole("link", { name: "bill", exact: true }).click();
  const values = ["Backend", "Input schema", "Show"].map((label) =>
    page.getByLabel(label, { exact: true }).inputValue(),
  );
  assert.deepEqual(await Promise.all(values), ["billing", schema, "/id\n/sum"]);
});

test("what would be lost or misread is refused beside its field", async () => {
  await rig.fillIn("/settings/new/backend", { Name: "shop", URL: NOWHERE }, "Add backend");
  await rig.fillIn(
    "/settings/new/webhook",
    { Name: "chat", URL: `${NOWHERE}/T1`, Format: { option: "slack" }, Events: "reconciled" },
    "Add webhook",
  );
  const link = (await rig.open("/settings/webhooks")).getByRole("link", { name: "chat" });
  const [chat, me] = [
    await link.getAttribute("href"),
    (await rig.open("/settings/operators")).getByRole("link", { name: rig.owner.email }).last(),
  ];
  for (const [path, fields, deed, complaint] of [
    ["/settings/backends/shop", { Type: { option: "worker" } }, "Save", /^This type would erase the backend/],
    [chat, { URL: "http://localhost:9/[redacted]" }, "Save", "whole address"],
    [chat, { Name: "" }, "Save", "Name cannot be emptied"],
    ["/settings/new/key", { Lifetime: "3M" }, "Create key", "minutes or months"],
    ["/settings/new/key", { Lifetime: "100d" }, "Create key", "Shorten Lifetime"],
    ["/settings/new/action", { Name: "no spaces" }, "Add action", "Name must be made of"],
    [
      "/settings/new/operator",
      { Email: "a@example.com", "First password": "short" },
      "Add operator",
      /^A password needs/,
    ],
    ["/settings/policy", { TTL: "1h" }, "Save policy", "The new rule has no action"],
    ["/settings/policy", { "Default TTL": "9999d" }, "Save policy", /^(?!.*column)/],
    [
      await me.getAttribute("href"),
      { "New password": "a new password" },
      "Save",
      /^Type your current password to/,
    ],
  ]) {
    const page = await rig.open(path);
    await fill(page, fields);
    await press(page, deed);
    await see(page.locator(".field:has([aria-invalid]) .error"), complaint);
  }
});

testOnSlowLine("Back shows no secret", async (line) => {
  const page = await rig.open("/settings/new/backend", line);
  await fill(page, {
    Name: `vault-${line.cache}`,
    URL: `${NOWHERE}/?api_key=s3cret&v=2`,
    Headers: "X-Token: s3cret",
  });
  await press(page, "Add backend");
  const signing = await page.locator("#secret").textContent();
  await Promise.all([page.waitForEvent("load"), page.getByRole("link", { name: "Account" }).click()]);
  for (let steps = 0; steps < 2; steps++) {
    await back(page);
    const values = await page.locator("input, textarea").evaluateAll((all) => all.map((it) => it.value));
    const everything = [
      await page.content(),
      await page.evaluate(() => JSON.stringify(sessionStorage)),
      ...values,
    ].join();
    assert.ok(!everything.includes("s3cret") && !everything.includes(signing));
  }
  await page.getByRole("heading", { name: "New backend" }).waitFor();
  await see(await rig.open("/settings/backends", { as: developer }), "?api_key=[redacted]&v=[redacted]");
});

test("a built-in action can show nothing", async () => {
  await rig.fillIn("/settings/actions/create_campaign", { Show: "", Editable: "" }, "Save");
  await rig.fillIn("/settings/actions/create_campaign", { Description: "Changed later" }, "Save");
  await rig.setPolicy({});
  const entry = await rig.entry(await rig.hold("create_campaign", { name: "Private" }));
  assert.equal(entry.requestBodySummary.fields[0].value, undefined);
});
