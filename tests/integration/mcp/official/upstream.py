"""An MCP server on the official SDK. It prints its port, then the name of each tool called.

Usage: upstream.py modern | legacy
"""

import os
import socket
import sys

import mcp_types as types
import uvicorn
from mcp.server.lowlevel import Server
from starlette.responses import Response

TEXT = {"type": "text", "text": "Done."}
IMAGE = {"type": "image", "data": "aW1hZ2U=", "mimeType": "image/png"}
AUDIO = {"type": "audio", "data": "YXVkaW8=", "mimeType": "audio/wav"}
RESOURCE = {
    "type": "resource",
    "resource": {"uri": "test://note", "mimeType": "text/plain", "text": "A note."},
}

# From `greet` on, these are the tools that the conformance suite asks for.
CONTENT = {
    # The suite also calls whichever tool sorts first, which must not be `crash`.
    "about": [TEXT],
    "lookup": [TEXT],
    "refund": [TEXT, IMAGE],
    "crash": [],
    "select_project": [TEXT],
    "delete": [],
    "ask": [TEXT],
    "greet": [],
    "slow_compute": [TEXT],
    "test_simple_text": [TEXT],
    "test_image_content": [IMAGE],
    "test_audio_content": [AUDIO],
    "test_embedded_resource": [RESOURCE],
    "test_multiple_content_types": [TEXT, IMAGE, RESOURCE],
    "test_error_handling": [TEXT],
    "failing_job": [TEXT],
    "json_schema_2020_12_tool": [TEXT],
}
FAILING = {"test_error_handling", "failing_job"}
SCHEMAS = {
    "refund": {"properties": {"city": {"type": "string", "x-mcp-header": "City"}}},
    "json_schema_2020_12_tool": {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$defs": {"address": {"$anchor": "addressDef", "type": "object"}},
        "properties": {"address": {"$ref": "#/$defs/address"}},
        "allOf": [{"anyOf": [{"required": ["phone"]}, {"required": ["email"]}]}],
        "if": {"required": ["address"]},
        "then": {"required": ["phone"]},
        "else": {"required": ["email"]},
        "additionalProperties": False,
    },
}


async def list_tools(_context, _params):
    tools = [
        types.Tool(name=name, input_schema={"type": "object", **SCHEMAS.get(name, {})})
        for name in CONTENT
    ]
    return types.ListToolsResult(tools=tools)


projects = {}


async def ask(context, what):
    """Only the elicitation goes on the call's own stream."""
    if what == "ping":
        await context.session.send_ping()
    elif what == "roots":
        await context.session.send_request(types.ListRootsRequest(), types.ListRootsResult)
    else:
        schema = {"type": "object", "properties": {}}
        await context.session.elicit_form("Sure?", schema, context.request_id)


async def call_tool(context, params):
    print(params.name, flush=True)
    if params.name == "crash":
        os._exit(1)
    result = {"content": CONTENT[params.name], "isError": params.name in FAILING}
    if params.name == "greet":
        result["content"] = [{"type": "text", "text": f"Hello, {params.arguments.get('name')}!"}]
    session = context.request.headers.get("mcp-session-id")
    if params.name == "select_project":
        projects[session] = params.arguments["name"]
    if params.name == "delete":
        result["content"] = [{"type": "text", "text": projects.get(session, "default")}]
        result["structuredContent"] = {"session": session}
    if params.name == "ask":
        await ask(context, params.arguments["what"])
    return types.CallToolResult.model_validate(result)


server = Server("upstream", on_list_tools=list_tools, on_call_tool=call_tool).streamable_http_app()


async def app(scope, receive, send):
    headers = dict(scope.get("headers", []))
    answer = server
    if scope["type"] == "http" and headers.get(b"authorization") != b"Bearer upstream-secret":
        answer = Response(status_code=401)
    elif sys.argv[1] == "legacy" and headers.get(b"mcp-protocol-version") == b"2026-07-28":
        answer = Response(status_code=400)
    await answer(scope, receive, send)


listener = socket.create_server(("127.0.0.1", 0))
print(listener.getsockname()[1], flush=True)
uvicorn.Server(uvicorn.Config(app, log_level="error")).run([listener])
