import { Session } from "node:inspector/promises";

/** Has V8 give this thread's garbage back to the system, which it otherwise puts off for as long as it can. */
export async function releaseMemory(): Promise<void> {
  const session = new Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  // Disconnecting from inside the inspector's own callback would deadlock.
  await new Promise(setImmediate);
  session.disconnect();
}
