/** Catches signals from the start, and keeps them until the server can act on them. */
export function holdSignals() {
  let onHangUp: (() => void) | undefined;
  let missedHangUp = false;
  process.on("SIGHUP", () => {
    if (onHangUp) onHangUp();
    else missedHangUp = true;
  });
  return {
    terminated: new Promise<undefined>((resolve) => {
      for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => resolve(undefined));
    }),
    onHangUp(act: (() => void) | undefined): void {
      onHangUp = act;
      if (act && missedHangUp) act();
      missedHangUp = false;
    },
  };
}
