"""A LangGraph tool whose process can exit while it waits for approval.

`start` runs until both calls are held, and exits. `review` answers them. `resume` carries on from
the checkpoint, on the same entries. The model is scripted, so no API key is needed.
"""

import argparse
import uuid
from collections.abc import Mapping
from typing import Any

from langchain_core.language_models import BaseChatModel
from langchain_core.messages import AIMessage, BaseMessage, HumanMessage, ToolMessage
from langchain_core.outputs import ChatGeneration, ChatResult
from langchain_core.runnables import RunnableConfig
from langchain_core.tools import BaseTool, tool
from langgraph.checkpoint.sqlite import SqliteSaver
from langgraph.graph import END, START, MessagesState, StateGraph
from langgraph.prebuilt import ToolNode, ToolRuntime
from langgraph.types import Send, interrupt
from langsmith import tracing_context

import holdgate
from reviewer import review


def invoice_tool(client: holdgate.Client, thread: str) -> BaseTool:
    def same_on_resume(call: Mapping[str, Any]) -> str:
        return f"{thread}:{call['runtime'].tool_call_id}"

    @tool
    @client.guard(
        exclude=["runtime"],
        idempotency_key=same_on_resume,
        on_held=lambda approval: interrupt(approval.approval_id),
        justification=lambda call: f"Invoice {call['customer']}",
        labels={"batch": thread},
    )
    def send_invoice(customer: str, amount: int, runtime: ToolRuntime) -> str:
        """Sends a customer an invoice for an amount in whole euros."""
        print(f"tool: sending {customer} an invoice for {amount}")
        return f"Invoiced {customer} for {amount}."

    return send_invoice


def explain(error: holdgate.ApprovalError) -> str:
    """ToolNode hands the model the errors of this type, and raises any other."""
    return str(error)


class ScriptedModel(BaseChatModel):
    """Asks for two invoices at once, then repeats what the tool said."""

    @property
    def _llm_type(self) -> str:
        return "scripted"

    def _generate(self, messages: list[BaseMessage], *_: Any, **__: Any) -> ChatResult:
        if heard := [message.text for message in messages if isinstance(message, ToolMessage)]:
            answer = AIMessage("\n".join(f"model heard: {text}" for text in heard))
        else:
            invoices = [{"customer": "Acme", "amount": 900}, {"customer": "Globex", "amount": 120}]
            calls = [{"name": "send_invoice", "args": i, "id": str(uuid.uuid4())} for i in invoices]
            answer = AIMessage("", tool_calls=calls)
        return ChatResult(generations=[ChatGeneration(message=answer)])


def build_graph(model: BaseChatModel, tools: list[BaseTool]) -> StateGraph[MessagesState]:
    def ask_model(state: MessagesState) -> dict[str, list[AIMessage]]:
        return {"messages": [model.invoke(state["messages"])]}

    def route(state: MessagesState) -> list[Send] | str:
        # A task for each call, so that each is interrupted and resumed by itself.
        calls = getattr(state["messages"][-1], "tool_calls", [])
        return [Send("tools", [call]) for call in calls] or END

    graph = StateGraph(MessagesState)
    graph.add_node("model", ask_model)
    graph.add_node("tools", ToolNode(tools, handle_tool_errors=explain))
    graph.add_edge(START, "model")
    graph.add_conditional_edges("model", route)
    graph.add_edge("tools", "model")
    return graph


def advance(thread: str, request: MessagesState | None) -> None:
    config: RunnableConfig = {"configurable": {"thread_id": thread}}
    with (
        holdgate.Client() as client,
        SqliteSaver.from_conn_string("checkpoints.sqlite") as saver,
        tracing_context(enabled=False),
    ):
        if request is None and saver.get(config) is None:
            raise SystemExit(f"no thread is named {thread}: run `start` first")
        graph = build_graph(ScriptedModel(), [invoice_tool(client, thread)]).compile(saver)
        state = graph.invoke(request, config)
    for held in state.get("__interrupt__", []):
        print(f"waiting for entry {held.value}")
    if "__interrupt__" not in state:
        print(state["messages"][-1].text)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step", choices=["start", "review", "resume"])
    parser.add_argument("thread", help="any name for the conversation")
    options = parser.parse_args()
    if options.step == "review":
        review(options.thread)
    elif options.step == "start":
        advance(options.thread, {"messages": [HumanMessage("Invoice Acme and Globex.")]})
    else:
        advance(options.thread, None)
