import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { orElse } from "../../src/support/errors.js";
import { childrenOf } from "../helpers/processes.js";
import { A, siteWithReplies } from "../helpers/replies.js";
import { runningSite } from "../helpers/site.js";

const PLAIN = { headers: { "accept-encoding": "identity" } };

/** The text of the stored pages, through the descriptors of the server and its workers. */
const storedBy = ({ child: { pid } }) =>
  [pid, ...childrenOf(pid, "serve")]
    // A child that is about to become git looks like a worker, and may be gone by now.
    .flatMap((one) =>
      orElse([], () => readdirSync(`/proc/${one}/fd`)).map((descriptor) => `/proc/${one}/fd/${descriptor}`),
    )
    .filter((path) => orElse("", () => readlinkSync(path)).includes("/cache/pages-"))
    .map((path) => orElse("", () => readFileSync(path, "latin1")))
    .join("");

test.each(["1", "2"])("a purge erases the stored pages, with %s workers", async (workers) => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "Text" }, "--workers", workers);
  await blog.publish({ "pages/b.md": "The password" });
  await server.get("/b/", PLAIN);
  await blog.git("reset", "--hard", "HEAD~1");
  await blog.push("--force");
  expect(storedBy(server)).toContain("The password");
  expect((await site.cli("purge")).status).toBe(0);
  expect(storedBy(server)).toBe("");
});

test("a deleted comment does not stay in a stored page", async () => {
  const { server, comment, cli } = await siteWithReplies();
  await comment({ name: "Reader", text: "My telephone number" });
  await cli("replies", "approve", "1");
  await server.get(A, PLAIN);
  // A page is stored after it has been sent.
  await expect.poll(() => storedBy(server)).toContain("My telephone number");
  await cli("replies", "delete", "1");
  expect(storedBy(server)).not.toContain("My telephone number");
});
