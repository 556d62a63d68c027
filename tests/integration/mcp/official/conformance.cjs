// Runs the official conformance suite, and fails unless every check that applies passes.
// Usage: conformance.cjs FOLDER_FOR_RESULTS

const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { readdirSync, readFileSync } = require("node:fs");
const http = require("node:http");
const { join } = require("node:path");

// The others need prompts, resources, logging, sampling, elicitation, progress or sessions.
const SCENARIOS = [
  "server-initialize",
  "server-stateless",
  "ping",
  "tools-list",
  "tools-call-simple-text",
  "tools-call-image",
  "tools-call-audio",
  "tools-call-embedded-resource",
  "tools-call-mixed-content",
  "tools-call-error",
  "json-schema-2020-12",
  "dns-rebinding-protection",
  "caching",
  "http-header-validation",
  "tasks-lifecycle",
  "tasks-capability-negotiation",
  "tasks-wire-fields",
  "tasks-request-state-removal",
  "tasks-request-headers",
  "tasks-dispatch-and-envelope",
];

// Checks within those scenarios that ask for what Holdgate does not do.
const LEFT_OUT = [
  // A tool that samples, elicits or logs.
  "sep-2575-server-rejects-undeclared-capability",
  "sep-2575-missing-capability-http-400",
  "sep-2575-http-server-no-independent-requests-on-stream",
  "sep-2575-server-no-log-without-loglevel",
  "tasks-result-type-complete-on-non-task-responses",
  // `allOf` at the top of a schema, which model providers refuse.
  "sep-2106-composition-keywords-preserved",
  // A task that ends in a protocol error.
  "sep-2663-tasks-get-status-failed",
  // Prompts and resources.
  "sep-2549-prompts-list-caching-hints",
  "sep-2549-resources-list-caching-hints",
  "sep-2549-resources-templates-list-caching-hints",
];

const { HOLDGATE_TARGET, HOLDGATE_API_KEY, HOLDGATE_SECRET_KEY, NODE_PATH } = process.env;
const results = process.argv[2];

// To the suite a task is a slow tool, so a reviewer takes as long as the tool would.
function review(request, answer) {
  if (!request.includes('"tools/call"') || !answer.includes('"taskId"')) return;
  const seconds = JSON.parse(request).params.arguments?.seconds ?? 1;
  const url = `http://${HOLDGATE_TARGET}/v1/agent-approvals/${JSON.parse(answer).result.taskId}/approve`;
  const approve = () => fetch(url, { method: "POST", headers: { "X-API-Key": HOLDGATE_SECRET_KEY } });
  setTimeout(approve, seconds * 1000).unref();
}

// The suite cannot send a credential, so this adds one and changes nothing else.
const relay = http.createServer(async (incoming, outgoing) => {
  const request = Buffer.concat(await incoming.toArray());
  const headers = [...incoming.rawHeaders, "X-API-Key", HOLDGATE_API_KEY];
  const url = `http://${HOLDGATE_TARGET}/v1/mcp`;
  const sent = http.request(url, { method: incoming.method, headers, agent: false }).end(request);
  const [response] = await once(sent, "response");
  const answer = Buffer.concat(await response.toArray());
  review(request.toString(), answer.toString());
  outgoing.writeHead(response.statusCode, response.rawHeaders).end(answer);
});

async function main() {
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${relay.address().port}/v1/mcp`;
  const options = ["server", "--url", url, "--suite", "all", "--output-dir", results];
  const suite = join(NODE_PATH, ".bin/conformance");
  await once(spawn(process.execPath, [suite, ...options], { stdio: "ignore" }), "exit");

  let passed = 0;
  for (const scenario of SCENARIOS) {
    const folder = readdirSync(results).find((name) => name.match(`^server-${scenario}-\\d`));
    const checks = JSON.parse(readFileSync(join(results, folder, "checks.json")));
    const failed = checks.filter(({ id, status }) => status === "FAILURE" && !LEFT_OUT.includes(id));
    const count = checks.filter(({ status }) => status === "SUCCESS").length;
    passed += count;
    if (failed.length > 0 || count === 0) {
      console.error(scenario, failed.length > 0 ? failed : "passed no check");
      process.exitCode = 1;
    }
  }
  console.log(`${passed} checks passed in ${SCENARIOS.length} scenarios`);
  process.exit();
}

main();
