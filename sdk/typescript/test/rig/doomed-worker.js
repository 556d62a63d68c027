// A worker that is killed in mid-write.
import { Client } from "holdgate";

await new Client({ apiKey: process.env.RIG_WORKER_KEY }).work({
  work_killed: () => process.kill(process.pid, "SIGKILL"),
});
