import { expect, test } from "vitest";
import { makeSite } from "../helpers/site.js";

test("every supervisor has Node trust the machine's certificates", async () => {
  const site = await makeSite();
  for (const kind of ["systemd", "openrc", "s6"]) {
    const { stdout } = await site.cli("service", kind, "--url", "https://example.org");
    expect(stdout, kind).toMatch(/^(?:Environment=|export )NODE_USE_SYSTEM_CA[= ]1$/m);
  }
});
