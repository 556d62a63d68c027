"""An OpenAI Agents tool that waits for approval. The model is scripted, so no API key is needed."""

import asyncio
import uuid
from typing import Any

from agents import Agent, RunContextWrapper, Runner, function_tool, set_tracing_disabled
from agents.testing import ModelCall, ModelStep, ScriptedModel, assistant_message, function_call

import holdgate
from reviewer import review

BATCH = str(uuid.uuid4())
client = holdgate.AsyncClient()


def explain(_context: RunContextWrapper[Any], error: Exception) -> str:
    """By default the model hears only that something went wrong, and may well try again."""
    if isinstance(error, holdgate.ApprovalError):
        return str(error)
    raise error


@function_tool(failure_error_function=explain)
@client.guard(justification=lambda call: f"Invoice {call['customer']}", labels={"batch": BATCH})
async def send_invoice(customer: str, amount: int) -> str:
    """Sends an invoice.

    Args:
        customer: Who pays.
        amount: In whole euros.
    """
    print(f"tool: sending {customer} an invoice for {amount}")
    return f"Invoiced {customer} for {amount}."


def scripted_model() -> ScriptedModel:
    def repeat_tool_outputs(call: ModelCall) -> ModelStep:
        heard = [i["output"] for i in call.input if i.get("type") == "function_call_output"]
        return ModelStep(output=[assistant_message("\n".join(f"model heard: {o}" for o in heard))])

    calls = [
        function_call("send_invoice", {"customer": "Acme", "amount": 900}, call_id="call_1"),
        function_call("send_invoice", {"customer": "Globex", "amount": 120}, call_id="call_2"),
    ]
    return ScriptedModel([calls, ModelStep.respond(repeat_tool_outputs)])


async def main() -> None:
    set_tracing_disabled(True)
    agent = Agent(name="Billing", model=scripted_model(), tools=[send_invoice])
    async with client:
        result, _ = await asyncio.gather(
            Runner.run(agent, "Invoice Acme and Globex."), asyncio.to_thread(review, BATCH)
        )
    print(result.final_output)


if __name__ == "__main__":
    asyncio.run(main())
