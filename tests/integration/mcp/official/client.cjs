// The official TypeScript clients. Each line of input is a tool call, or `null` for the list of tools.
// Usage: client.cjs v1 | v2 | tasks

const { createInterface } = require("node:readline");

const kind = process.argv[2];
const info = { name: "test", version: "1" };
const url = new URL(`http://${process.env.HOLDGATE_TARGET}/v1/mcp`);
const options = { requestInit: { headers: { "X-API-Key": process.env.HOLDGATE_API_KEY } } };
const print = (value) => console.log(JSON.stringify(value));

async function connect() {
  if (kind === "v1") {
    const { Client } = require("@modelcontextprotocol/sdk/client/index.js");
    const http = require("@modelcontextprotocol/sdk/client/streamableHttp.js");
    const client = new Client(info);
    const transport = new http.StreamableHTTPClientTransport(url, options);
    await client.connect(transport);
    print(transport.protocolVersion);
    return { client };
  }
  const { Client, StreamableHTTPClientTransport } = require("@modelcontextprotocol/client");
  const { StdioClientTransport } = require("@modelcontextprotocol/client/stdio");
  const { TasksClientExtension } = require("@modelcontextprotocol/client/ext/tasks");
  const tasks = kind === "tasks" ? new TasksClientExtension() : undefined;
  const extensions = tasks ? [tasks] : [];
  const client = new Client(info, { versionNegotiation: { mode: "auto" }, extensions });
  const bridge = { command: process.env.HOLDGATE_BIN, args: ["mcp"], env: process.env };
  await client.connect(
    tasks ? new StdioClientTransport(bridge) : new StreamableHTTPClientTransport(url, options),
  );
  print(client.getNegotiatedProtocolVersion());
  return { client, tasks };
}

async function main() {
  const { client, tasks } = await connect();
  for await (const line of createInterface({ input: process.stdin })) {
    const call = JSON.parse(line);
    if (!tasks) {
      print(await (call ? client.callTool(call) : client.listTools()));
    } else if (call.taskId) {
      if (call.cancel) await tasks.cancel(call.taskId);
      print(await tasks.waitFor(call.taskId, { pollIntervalMs: 50 }));
    } else {
      print(await tasks.callTool(call));
    }
  }
  await client.close();
}

main();
