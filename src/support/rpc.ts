import { codeOf, messageOf } from "./errors.js";

/** A request without an id is a notification, which gets no response. */
type Message =
  | { id?: number; method: string; args: unknown[] }
  | { id: number; result?: unknown; error?: { message: string; code?: string; stack?: string } };

type Endpoint = {
  on(event: "message", listener: (message: Message) => void): unknown;
  on(event: "error", listener: (error: Error) => void): unknown;
  on(event: "exit", listener: (status: number | null, signal?: string | null) => void): unknown;
} & (
  | { postMessage(message: Message): void }
  | { send?(message: Message, onSent: (error: Error | null) => void): unknown }
);

export type Methods = Record<string, (...args: never[]) => unknown>;

export interface Peer<Remote extends Methods> {
  /** Rejects if the method throws, or if the other end stops before it responds. */
  call<Name extends keyof Remote & string>(
    method: Name,
    ...args: Parameters<Remote[Name]>
  ): Promise<Awaited<ReturnType<Remote[Name]>>>;
  notify<Name extends keyof Remote & string>(method: Name, ...args: Parameters<Remote[Name]>): void;
  isRunning(): boolean;
}

/** The protocol of all threads and helper processes. The other end can call `methods`. */
export function connect<Remote extends Methods>(endpoint: Endpoint | null, methods: Methods = {}): Peer<Remote> {
  if (!endpoint) throw new Error("this module must be started as a thread");
  const pending = new Map<number, { resolve(result: unknown): void; reject(error: unknown): void }>();
  let lastId = 0;
  let stopped: unknown;

  const send = (message: Message, onFailure: (error: Error) => void = () => {}) =>
    "postMessage" in endpoint
      ? endpoint.postMessage(message)
      : endpoint.send?.(message, (error) => error && onFailure(error));

  function stop(reason: unknown): void {
    stopped ??= reason;
    for (const { reject } of pending.values()) reject(stopped);
    pending.clear();
  }

  async function respond(id: number, work: () => unknown): Promise<void> {
    try {
      send({ id, result: await work() });
    } catch (error) {
      const stack = error instanceof Error ? error.stack : undefined;
      send({ id, error: { message: messageOf(error), code: codeOf(error), stack } });
    }
  }

  endpoint.on("error", stop);
  endpoint.on("exit", (status, signal) => stop(new Error(`a helper process or thread exited (${signal ?? status})`)));
  endpoint.on("message", (message: Message) => {
    if ("method" in message) {
      const work = () => methods[message.method]?.(...(message.args as never[]));
      if (message.id === undefined) work();
      else respond(message.id, work);
      return;
    }
    const call = pending.get(message.id);
    pending.delete(message.id);
    if (message.error) call?.reject(Object.assign(new Error(), message.error));
    else call?.resolve(message.result);
  });

  return {
    call: (method, ...args) =>
      new Promise((resolve, reject) => {
        if (stopped) return reject(stopped);
        lastId += 1;
        pending.set(lastId, { resolve, reject });
        send({ id: lastId, method, args }, reject);
      }),
    notify: (method, ...args) => void send({ method, args }),
    isRunning: () => !stopped,
  };
}
