// Type-checked against the installed tarball, as a user's project would be.
import { Client, Rejected } from "holdgate";
import type { CreateKeyRequest } from "holdgate/gen/key_service_pb";

const client = new Client();
const send = client.guard(
  "send",
  (input: { cents: bigint }) => input.cents,
  ({ cents }) => ({ justification: `${cents}` }),
);

export const cents: bigint = await send({ cents: 1n });
// @ts-expect-error A guarded function keeps its parameter types.
await send({ cents: "1" });

await client.work({ refund: (body: { id: string }, task) => body.id + task.approvalId });
for await (const event of client.watch()) console.log(event.sequence + 1n, event.cursor.length);

export const idOf = (error: Rejected): string => error.approvalId;
export const nameOf = (request: CreateKeyRequest): string => request.name;
