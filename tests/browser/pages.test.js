import assert from "node:assert/strict";
import { test } from "node:test";

import axe from "axe-core";

import { Rig, card, see } from "./rig.js";

const MARKUP = `"'></textarea><img src=x onerror="window.ran=1" data-injected><script>window.ran=1</script>`;
const LONG = "w".repeat(300);

let held, developer, key, paths;
const rig = Rig.forThisFile(async () => {
  developer = await rig.addOperator("developer");
  await rig.setPolicy({});
  await rig.setPolicy({
    rules: [{ action: "delete_*", when: "body.id != 1", mode: "pending-approval", approvals: 1 }],
  });
  await rig.fillIn("/settings/actions/create_campaign", { Editable: "/name" }, "Save");
  await rig.fillIn(
    "/settings/new/webhook",
    { Name: "pager", URL: `${rig.url}healthz`, Events: "reconciled" },
    "Add webhook",
  );
  key = await rig.addKey(MARKUP);
  held = await hostile("create_campaign");
  const executed = await hostile("create_campaign");
  await rig.decide(executed, "approve");
  await rig.outcome(executed);
  await rig.hold("delete_webhook", { id: LONG }, { justification: LONG });
  const cancelled = await hostile("update_campaign");
  await rig.call(key, "POST", `agent-approvals/${cancelled}/cancel`, { reason: MARKUP });

  paths = ["/", "/history", "/history?unreconciled=1", "/nowhere"];
  paths.push(...[held, executed, cancelled].map((id) => `/approvals/${id}?edit=1`));
  paths.push(...["policy", "policy/json", "policy/versions", "account"].map((name) => `/settings/${name}`));
  for (const thing of ["key", "operator", "backend", "action", "webhook"]) {
    const list = await rig.open(`/settings/${thing}s`);
    paths.push(`/settings/${thing}s`, await list.locator("td a").first().getAttribute("href"));
  }
  paths.push(`${paths.at(-1)}/deliveries`);
});

function hostile(action) {
  const text = `${MARKUP}\u202egpj.exe\u001b`;
  const body = { name: text, events: [text], [MARKUP]: 1, hidden: MARKUP };
  return rig.hold(action, body, { key, justification: text, label: `<b data-injected>=${text}` });
}

async function assertInert(page) {
  assert.equal(await page.locator("[data-injected]").count(), 0, page.url());
  assert.equal(await page.evaluate(() => window.ran), undefined, page.url());
  assert.doesNotMatch(await page.content(), /\u202e/, page.url());
}

test("what an agent writes stays text, also when it arrives live", async () => {
  const page = await rig.open("/");
  const arrived = card(page, await hostile("create_campaign"));
  await see(arrived.locator("blockquote"), `${MARKUP}U+202Egpj.exeU+001B`);
  await assertInert(page);
  for (const path of paths) {
    await page.goto(path);
    await assertInert(page);
  }
});

test("a DEVELOPER reads every page, and is offered nothing that would be refused", async () => {
  const page = await rig.open("/", { as: developer });
  await card(page, held).waitFor();
  for (const path of paths.filter((path) => !["/nowhere", "/settings/account"].includes(path))) {
    assert.equal((await page.goto(path)).status(), 200, path);
    const offers = page.locator(
      'main form[method=post] button, button[form]:not([form=filters]), a[href*="/new/"], a.edit',
    );
    assert.deepEqual(await offers.allTextContents(), [], path);
  }
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 375],
]) {
  test(`axe-core finds nothing serious, and nothing overflows: ${colorScheme}, ${width} px`, async () => {
    const options = { colorScheme, viewport: { width, height: 800 } };
    const [page, stranger] = [await rig.open("/", options), await rig.visitor(options)];
    const findings = [];
    for (const [tab, path] of [[stranger, "/login"], ...paths.map((path) => [page, path])]) {
      await tab.goto(path);
      await tab.evaluate(axe.source);
      const { violations } = await tab.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
      for (const { id, nodes } of violations.filter(({ impact }) =>
        ["serious", "critical"].includes(impact),
      )) {
        findings.push(`${path}: ${id} at ${nodes[0].target}`);
      }
      if (await tab.evaluate((width) => document.documentElement.scrollWidth > width, width)) {
        findings.push(`${path} is too wide`);
      }
    }
    assert.deepEqual(findings, []);
  });
}
