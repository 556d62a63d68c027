// One `holdgate dev` and one Chromium for a test file, and the ways in which tests use them.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, afterEach, before, test } from "node:test";

import { chromium } from "playwright-core";

const PATIENCE_MS = 60_000;
const PASSWORD = "correct horse battery";
// Playwright turns the cache off. Chromium's own setting for pages that say `no-store` varies.
const WITH_BACK_FORWARD_CACHE = {
  ignoreDefaultArgs: ["--disable-back-forward-cache"],
  args: [
    "--enable-features=CacheControlNoStoreEnterBackForwardCache:level/restore-unless-http-only-cookie-change",
  ],
};

export class Rig {
  /** Script errors and breaches of the content security policy, on any page. */
  faults = [];
  #sessions = new Map();

  /** Starts before the file's tests and stops after them. */
  static forThisFile(prepare = () => {}) {
    const rig = new Rig();
    before(async () => {
      await rig.start();
      await prepare(rig);
    });
    afterEach(async () => {
      const contexts = [rig.browser, rig.cachingBrowser].flatMap((browser) => browser.contexts());
      await Promise.all(contexts.map((context) => context.close()));
      assert.deepEqual(rig.faults.splice(0), []);
    });
    after(() => rig.stop());
    return rig;
  }

  async start() {
    this.folder = await mkdtemp(join(tmpdir(), "holdgate-browser-"));
    const settings = Object.entries(process.env).filter(
      ([name]) => !/^(HOLDGATE_|PG|DATABASE_URL)/.test(name),
    );
    this.server = spawn(
      process.env.HOLDGATE_BIN,
      ["dev", "--listen", "127.0.0.1:0", "--data-dir", this.folder],
      {
        env: { ...Object.fromEntries(settings), HOLDGATE_LOG: "warn" },
        stdio: ["ignore", "pipe", "inherit"],
      },
    );
    this.exited = once(this.server, "exit");
    let banner = "";
    for await (const line of createInterface(this.server.stdout)) {
      banner += `${line}\n`;
      if (line.startsWith("Ready on")) break;
    }
    const printed = (label) => banner.match(new RegExp(`${label}(\\S+)`))?.[1] ?? assert.fail(banner);
    this.url = printed("Dashboard +");
    this.owner = { email: printed("Owner +"), password: printed("Password +") };
    this.agentKey = printed("HOLDGATE_API_KEY=");
    this.secretKey = printed("HOLDGATE_SECRET_KEY=");
    const executablePath = process.env.HOLDGATE_CHROMIUM;
    this.browser = await chromium.launch({ executablePath });
    this.cachingBrowser = await chromium.launch({ executablePath, ...WITH_BACK_FORWARD_CACHE });
  }

  async stop() {
    await this.browser?.close();
    await this.cachingBrowser?.close();
    this.server.kill();
    await this.exited;
    await rm(this.folder, { recursive: true, force: true });
  }

  /** A page in a browser of its own, with nobody signed in. */
  async visitor({ cache = false, latency = 0, ...options } = {}) {
    const context = await (cache ? this.cachingBrowser : this.browser).newContext({
      baseURL: this.url,
      ...options,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    context.on("weberror", (event) => this.faults.push(event.error().message));
    context.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) this.faults.push(message.text());
    });
    const page = await context.newPage();
    if (latency) {
      const line = await context.newCDPSession(page);
      await line.send("Network.enable");
      const conditions = { offline: false, latency, downloadThroughput: -1, uploadThroughput: -1 };
      await line.send("Network.emulateNetworkConditions", conditions);
    }
    return page;
  }

  async open(path, { as = this.owner, ...options } = {}) {
    const page = await this.visitor(options);
    if (!this.#sessions.has(as)) {
      await page.request.post("/login", { form: as, maxRedirects: 0 });
      this.#sessions.set(as, await page.context().cookies());
    }
    await page.context().addCookies(this.#sessions.get(as));
    await page.goto(path);
    return page;
  }

  /** Fills in a form by its labels as the owner, presses its button, and returns the next page. */
  async fillIn(path, fields, button) {
    const page = await this.open(path);
    await fill(page, fields);
    await press(page, button);
    assert.deepEqual(await page.getByRole("alert").allTextContents(), []);
    return page;
  }

  async addOperator(role) {
    const email = `${role}@example.com`;
    const fields = { Email: email, Role: { option: role }, "First password": PASSWORD };
    await this.fillIn("/settings/new/operator", fields, "Add operator");
    return { email, password: PASSWORD };
  }

  async addKey(name) {
    const page = await this.fillIn("/settings/new/key", { Name: name }, "Create key");
    return page.locator("#secret").textContent();
  }

  setPolicy(policy) {
    return this.fillIn("/settings/policy/json", { "Policy document": JSON.stringify(policy) }, "Save policy");
  }

  async call(key, method, path, body) {
    const request = { method, headers: { "x-api-key": key }, body: JSON.stringify(body) };
    return (await fetch(new URL(`/v1/${path}`, this.url), request)).json();
  }

  submit(action, body, { key = this.agentKey, ...query } = {}) {
    return this.call(key, "POST", `actions/${action}?${new URLSearchParams(query)}`, body);
  }

  /** Submits a write that the policy holds, and returns its id. */
  async hold(action, body, options) {
    const answer = await this.submit(action, body, options);
    assert.equal(answer.status, "pending_approval", JSON.stringify(answer));
    return answer.approvalId;
  }

  entry(id) {
    return this.call(this.secretKey, "GET", `agent-approvals/${id}`);
  }

  outcome(id) {
    return this.call(this.secretKey, "GET", `agent-approvals/${id}?wait=60s`);
  }

  decide(id, decision) {
    return this.call(this.secretKey, "POST", `agent-approvals/${id}/${decision}`, {});
  }

  async storedPolicy() {
    const page = await this.open("/settings/policy/json");
    return JSON.parse(await page.getByLabel("Policy document").inputValue());
  }

  async emptyInbox() {
    const { approvals } = await this.call(
      this.secretKey,
      "GET",
      "agent-approvals?status=pending_approval&pageSize=500",
    );
    await Promise.all(approvals.map((entry) => this.decide(entry.approvalId, "reject")));
  }
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const card = (page, id) => page.locator(`#entry-${id}`);
export const see = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();

/** Sets controls by their labels: to a text, to `{ option }`, or a box to true or false. */
export async function fill(page, fields) {
  for (const [label, value] of Object.entries(fields)) {
    const control = page.getByLabel(label, { exact: true });
    if (typeof value === "boolean") await control.setChecked(value);
    else await (value.option ? control.selectOption(value.option) : control.fill(value));
  }
}

/** Presses a button that leads to another page. */
export async function press(page, name, scope = page) {
  await Promise.all([page.waitForEvent("load"), button(scope, name).click()]);
}

/** Opens a step that asks first, and confirms it. */
export async function confirm(page, name) {
  await page.getByText(`${name}…`, { exact: true }).click();
  await press(page, name);
}

/** Presses Back, and waits for the page to have come from the server. */
export async function back(page) {
  await Promise.all([page.waitForEvent("load"), page.evaluate(() => void setTimeout(() => history.back()))]);
}

/** Runs a test on a slow line, with the back/forward cache off and on. It gets the options for `open`. */
export function testOnSlowLine(name, body) {
  for (const cache of [false, true]) {
    test(`${name} (cache ${cache ? "on" : "off"})`, (context) => body({ cache, latency: 200 }, context));
  }
}

/** A loopback server that answers every request with `status`, and keeps the requests. */
export async function endpoint(context, status) {
  const server = createServer((request, response) => response.writeHead(status).end("{}"));
  const requests = [];
  server.on("request", (request) => requests.push(request));
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}
