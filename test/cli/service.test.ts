import { expect, test } from "vitest";
import { makeSite } from "../helpers/site.js";

test("every supervisor has Node trust the machine's certificates", async () => {
  const site = await makeSite();
  for (const kind of ["systemd", "openrc", "s6"]) {
    const { stdout } = await site.cli("service", kind, "--url", "https://example.org");
    expect(stdout, kind).toMatch(/^(?:Environment=|export )NODE_USE_SYSTEM_CA[= ]1$/m);
  }
});

test("a proxy's file passes each old address on, and takes no directive from one", async () => {
  const old = ["http://Old.example/", "https://old.example", "https://now.example/was", "https://x.example/a;b{c}"];
  const site = await makeSite();
  await site.blog.publish({ "inkhook.toml": `url = "https://now.example/blog"\nold_urls = ${JSON.stringify(old)}` });
  await site.cli("reindex");

  const caddy = await site.cli("service", "caddy");
  expect(caddy.stdout.match(/^\S+(?= \{)/gm)).toEqual(["https://now.example", "https://old.example"]);
  expect(caddy.stdout).toContain("path /blog /blog/* /was /was/* /.well-known/webfinger");
  expect(caddy.stderr).toMatch(/x\.example.* has special characters/);

  const nginx = await site.cli("service", "nginx", "--url", "https://next.example");
  expect(nginx.stdout.match(/(?<=server_name )[^;]+/g)).toEqual(["next.example", "old.example", "now.example"]);
  expect(nginx.stderr).toContain('old_urls = ["https://now.example/blog"]');
});
