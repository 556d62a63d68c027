// After a backend's bad spell: seeing that it is down, then reconciling and resubmitting in bulk.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { after, test } from "node:test";

import { button, confirm, Rig, see } from "./rig.js";

let status = 503;
const backend = createServer((_, response) => response.writeHead(status).end()).listen(0, "127.0.0.1");
await once(backend, "listening");
after(() => backend.close());

const rig = Rig.forThisFile(async (rig) => {
  const url = `http://127.0.0.1:${backend.address().port}`;
  await rig.fillIn("/settings/backends/default", { URL: url, Idempotent: false }, "Save");
  await rig.setPolicy({ default: "auto-execute" });
});

test("a backend that is down says so, and its writes are reconciled and resubmitted together", async () => {
  const ids = [];
  while (ids.length < 5) ids.push((await rig.submit("pay", { nth: ids.length })).approval.approvalId);

  const page = await rig.open("/");
  await see(page, /default has been down since .* The backend answered 503/);
  await page.goto("/settings/backends");
  await see(page.getByRole("row", { name: /default/ }), "Down");
  status = 200;

  await page.goto("/history?unreconciled=1");
  await button(page, "Select all").click();
  await page.locator(`input[value="${ids[0]}"]`).uncheck();
  await page.getByLabel("What did you find?").fill("Not in the ledger");
  await confirm(page, "They did not run");
  await see(page, "To reconcile (1)");

  const [one, other] = [await rig.open("/history?action=pa*"), await rig.open("/history?action=pa*")];
  for (const reviewer of [one, other]) await button(reviewer, "Select all").click();
  await Promise.all([one, other].map((reviewer) => confirm(reviewer, "Resubmit selected")));
  await see(other, "Resubmitted 4 writes");

  assert.equal((await rig.entry(ids[0])).resubmittedAs, undefined);
  for (const id of ids.slice(1)) {
    assert.equal((await rig.outcome((await rig.entry(id)).resubmittedAs)).status, "EXECUTED");
  }
  const { approvals } = await rig.call(rig.secretKey, "GET", "agent-approvals?action=pay");
  assert.equal(approvals.length, 9);
});
