import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";
import { Client, InvalidArgument, Unavailable } from "holdgate";
import { parseTarget } from "../dist/settings.js";
import { KEY, mock } from "./mock.js";

test("a target uses TLS unless it is loopback or says http", () => {
  delete process.env.HOLDGATE_TARGET;
  for (const [given, origin] of [
    [undefined, "http://127.0.0.1:50051"],
    [" LocalHost:7 \n", "http://localhost:7"],
    ["127.9.9.9:7", "http://127.9.9.9:7"],
    ["[::1]:7", "http://[::1]:7"],
    ["gate.example:80", "https://gate.example:80"],
    ["gate.example", "https://gate.example"],
    ["127.0.0.1.example:7", "https://127.0.0.1.example:7"],
    ["HTTP://gate.example:7/", "http://gate.example:7"],
    ["https://localhost:7", "https://localhost:7"],
  ]) {
    assert.equal(parseTarget(given).origin, origin);
  }
  for (const bad of ["ftp://a:1", "a:b", "a:70000", "http://", "a:1/path", "u:p@a:1", "::1:7"]) {
    assert.throws(() => parseTarget(bad), InvalidArgument, bad);
  }
});

test("the key shows in no error and no inspection", () => {
  for (const options of [{ apiKey: `${KEY}\nx` }, { apiKey: `${KEY}é` }, { target: KEY, apiKey: "x" }]) {
    assert.throws(
      () => new Client(options),
      (error) => error instanceof InvalidArgument && !inspect(error).includes(KEY),
    );
  }
  const client = new Client({ apiKey: KEY });
  assert.ok(!inspect([client, client.watch()], { depth: 9, showHidden: true }).includes(KEY));
});

test("a private CA is trusted only when it is passed", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "holdgate-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const request =
    "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", request.split(" "), { cwd: folder, stdio: "pipe" });
  const tls = { key: readFileSync(join(folder, "key")), cert: readFileSync(join(folder, "cert")) };
  const get = (_, { requestHeader }) => ({ approval: { action: requestHeader.get("x-api-key") } });

  const trusting = await mock(t, { get }, { tls, ca: tls.cert, apiKey: ` ${KEY}\n` });
  assert.equal((await trusting.get("a")).action, KEY);
  const wary = await mock(t, { get }, { tls, retryForMs: 0 });
  await assert.rejects(
    wary.get("a"),
    (error) => error instanceof Unavailable && /certificate/.test(error.message),
  );
});
