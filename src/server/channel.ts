interface Message {
  id: number;
  ask?: string;
  value?: unknown;
}

interface Endpoint {
  send?(message: Message, sent: (error: Error | null) => void): unknown;
  on(event: "message" | "disconnect", listener: (message: Message) => void): unknown;
}

/** Questions and answers between the primary and one worker. A side that has gone answers undefined. */
export function openChannel(endpoint: Endpoint, answers: Record<string, (value: unknown) => unknown>) {
  const waiting = new Map<number, (value: unknown) => void>();
  let lastId = 0;
  const settle = (id: number, value?: unknown) => {
    waiting.get(id)?.(value);
    waiting.delete(id);
  };

  endpoint.on("message", async ({ id, ask, value }) => {
    if (ask === undefined) settle(id, value);
    else endpoint.send?.({ id, value: await answers[ask]?.(value) }, () => {});
  });
  endpoint.on("disconnect", () => {
    for (const id of waiting.keys()) settle(id);
  });

  return <T>(ask: string, value?: unknown) =>
    new Promise<T | undefined>((resolve) => {
      const id = ++lastId;
      waiting.set(id, resolve as (value: unknown) => void);
      endpoint.send?.({ id, ask, value }, (error) => error && settle(id));
    });
}

export type Ask = ReturnType<typeof openChannel>;
