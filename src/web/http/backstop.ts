import { AsyncLocalStorage } from "node:async_hooks";
import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";

type Fail = (error: unknown) => void;

/** Events come from the socket, outside the context of the request that listens for them. */
function guardEvents(emitter: EventEmitter, guard: (work: () => boolean) => boolean): void {
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (name, ...values) => guard(() => emit(name, ...values));
}

/**
 * Traces a throw in a listener, a timer or a stray promise back to the request that started it, so that it fails that
 * request and not the process. One that belongs to no open request goes to `onStray`.
 */
export function createBackstop(onStray: Fail) {
  const owner = new AsyncLocalStorage<Fail>();
  const blame: Fail = (error) => (owner.getStore() ?? onStray)(error);
  // A failure to write the log must not cause another log entry.
  const ignore = () => {};
  const handlers: [EventEmitter, string, Fail][] = [
    [process, "uncaughtException", blame],
    [process, "unhandledRejection", blame],
    [process.stdout, "error", ignore],
    [process.stderr, "error", ignore],
  ];
  for (const [emitter, event, handler] of handlers) emitter.on(event, handler);
  let open = 0;

  return {
    run(request: IncomingMessage, response: ServerResponse, work: () => void, fail: Fail): void {
      let isOpen = true;
      const guard = (guarded: () => boolean): boolean => {
        try {
          return isOpen ? owner.run(fail, guarded) : guarded();
        } catch (error) {
          fail(error);
          return true;
        }
      };
      guardEvents(request, guard);
      guardEvents(response, guard);
      const leave = () => {
        if (!isOpen) return;
        isOpen = false;
        open -= 1;
        // Before Node 24, tracing slows every connection a little, even those for cached pages.
        if (open === 0) setImmediate(() => open === 0 && owner.disable());
      };
      open += 1;
      response.once("close", leave);
      // A pipelined response that never started emits no close event.
      request.once("close", () => request.socket?.destroyed && leave());
      guard(() => {
        work();
        return true;
      });
    },

    close(): void {
      for (const [emitter, event, handler] of handlers) emitter.off(event, handler);
    },
  };
}
