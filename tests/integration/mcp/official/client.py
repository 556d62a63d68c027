"""The official Python client. Each line of input is a tool call, or `null` for the list of tools.

Usage: client.py http | stdio
"""

import json
import os
import sys

import anyio
from mcp import Client, StdioServerParameters
from mcp.client.oauth import BearerAuth


def connect():
    if sys.argv[1] == "stdio":
        command = os.environ["HOLDGATE_BIN"]
        bridge = StdioServerParameters(command=command, args=["mcp"], env=dict(os.environ))
        return Client(bridge, mode="legacy")
    url = f"http://{os.environ['HOLDGATE_TARGET']}/v1/mcp"
    return Client(url, auth=BearerAuth(os.environ["HOLDGATE_API_KEY"]))


async def main():
    async with connect() as client:
        print(json.dumps(client.protocol_version), flush=True)
        while line := await anyio.to_thread.run_sync(sys.stdin.readline):
            call = json.loads(line)
            result = await (client.call_tool(**call) if call else client.list_tools())
            print(result.model_dump_json(by_alias=True, exclude_none=True), flush=True)


anyio.run(main)
