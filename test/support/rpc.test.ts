import { MessageChannel, Worker } from "node:worker_threads";
import { expect, onTestFinished, test, vi } from "vitest";
import { startOnDemand, TimeLimitError } from "../../src/support/on-demand.js";
import { connect } from "../../src/support/rpc.js";

function peerWith(methods) {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  connect(port2, methods);
  return connect(port1);
}

test("each call gets its own response, in whatever order they finish", async () => {
  let release = () => {};
  const peer = peerWith({
    slow: () =>
      new Promise((resolve) => {
        release = resolve;
      }),
    add: (a, b) => a + b,
    release: (value) => release(value),
  });
  const slow = peer.call("slow");
  expect(await peer.call("add", 1, 2)).toBe(3);
  peer.notify("release", "done");
  expect(await slow).toBe("done");
});

test("an error keeps its message and code", async () => {
  const peer = peerWith({ write: () => Promise.reject(Object.assign(new Error("no space"), { code: "ENOSPC" })) });
  await expect(peer.call("write")).rejects.toMatchObject({ message: "no space", code: "ENOSPC" });
});

test.each([
  ["process.exit(3)", "exited (3)"],
  ["throw new Error('broken')", "broken"],
])("a thread that stops by `%s` fails the waiting call and later ones", async (code, message) => {
  const peer = connect(new Worker(code, { eval: true }));
  await expect(peer.call("anything")).rejects.toThrow(message);
  expect(peer.isRunning()).toBe(false);
  await expect(peer.call("anything")).rejects.toThrow(message);
});

test("a helper is reused, and is replaced after a task runs out of time", async () => {
  const stop = vi.fn();
  const start = vi.fn(() => ({ isRunning: () => true, stop }));
  const helper = startOnDemand(start, { idleMs: 60_000, timeoutMs: 1 });
  onTestFinished(helper.stop);
  await helper.run(async () => {});
  await expect(helper.run(() => new Promise(() => {}))).rejects.toThrow(TimeLimitError);
  expect([start.mock.calls.length, stop.mock.calls.length]).toEqual([1, 1]);
  await helper.run(async () => {});
  expect(start).toHaveBeenCalledTimes(2);
});
