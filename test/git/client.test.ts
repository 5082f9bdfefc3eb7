import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { createClient, repositoryClient } from "../../src/git/client.js";
import { addDefaultSettings, setConfig } from "../../src/git/config.js";
import { createRepository } from "../../src/git/create.js";
import { GitError } from "../../src/git/errors.js";
import { pushRemotes } from "../../src/git/remotes.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { must } from "../helpers/processes.js";

afterEach(() => vi.unstubAllEnvs());

async function repository(name = "repo.git") {
  const path = join(tempFolder(), name);
  await createRepository(path, { starter: writeFiles(tempFolder(), { "a.md": "One" }) });
  return path;
}

test("a failure with no message is a failure, and one with a message keeps it", async () => {
  const git = repositoryClient(await repository());
  expect(await git.attempt(["rev-parse", "--verify", "--quiet", "nothing"])).toBe(null);
  expect(await git.attempt(["merge-base", "--is-ancestor", "main", "main"])).toBe("");
  const error = await git.text(["cat-file", "-t", "nothing"]).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(GitError);
  expect(error.stderrText).toBe("fatal: Not a valid object name nothing");
});

test("a missing git and a missing folder are told apart", async () => {
  await expect(createClient({ folder: join(tempFolder(), "gone") }).text(["version"])).rejects.toThrow(/not exist/);
  vi.stubEnv("PATH", tempFolder());
  await expect(createClient().text(["version"])).rejects.toThrow("git was not found; install it");
});

test("a hook's variables do not redirect a command to the hook's repository", async () => {
  const [own, other] = [await repository(), await repository()];
  vi.stubEnv("GIT_DIR", other);
  vi.stubEnv("GIT_OBJECT_DIRECTORY", tempFolder());
  expect(await createClient({ folder: own }).attempt(["rev-parse", "--absolute-git-dir"])).toBe(own);
  expect(await repositoryClient(own).attempt(["show", "main:a.md"])).toBe("One");
});

test("a clone uses the user's own SSH command, and stores no trace of its origin", async () => {
  const [origin, folder] = [await repository(), tempFolder()];
  // This stands in for ssh, and runs the remote command here.
  writeFiles(folder, { ssh: 'for last; do :; done; exec sh -c "$last"' });
  vi.stubEnv("GIT_SSH_COMMAND", `sh ${folder}/ssh`);
  vi.stubEnv("GIT_SSH_VARIANT", "simple");
  await createRepository(join(folder, "copy.git"), { from: `ssh://someone@127.0.0.1${origin}` });
  expect(await repositoryClient(join(folder, "copy.git")).attempt(["show", "main:a.md"])).toBe("One");
  expect(readFileSync(join(folder, "copy.git/config"), "utf8")).not.toContain("someone");
});

test.each([
  { EDITOR: "vi", VISUAL: "vi", GIT_EDITOR: "vi", GIT_SEQUENCE_EDITOR: "vi", PAGER: "less", GIT_PAGER: "less" },
  { GIT_ASKPASS: "/bin/true", SSH_ASKPASS: "/bin/true", GIT_SSH: "ssh", GIT_PROXY_COMMAND: "/bin/true" },
  { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_SYSTEM: "/dev/null", GIT_EXTERNAL_DIFF: "diff", PREFIX: "/usr" },
  { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "safe.directory", GIT_CONFIG_VALUE_0: "*" },
  { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "credential.helper", GIT_CONFIG_VALUE_0: "store" },
  { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "core.sshCommand", GIT_CONFIG_VALUE_0: "ssh" },
  { GIT_CONFIG_PARAMETERS: "'core.pager'='less'" },
])("a repository can be made with %j in the environment", async (variables) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  expect(await repositoryClient(await repository()).attempt(["log", "--format=%s"])).toBe("Start the blog");
});

test("a path may have spaces, quotes and other scripts", async () => {
  const origin = await repository(`my "блог" -u 100%.git`);
  const copy = join(tempFolder(), "a b's.git");
  await createRepository(copy, { from: origin });
  expect(await repositoryClient(copy).attempt(["show", "main:a.md"])).toBe("One");
});

test("every push URL of a clone is listed, and a folder outside any clone has none", async () => {
  const folder = tempFolder();
  expect(await pushRemotes(folder)).toEqual([]);
  const git = (...args) => must("git", args, { cwd: folder });
  await git("init", "-q");
  await git("remote", "add", "origin", "/srv/a");
  for (const url of ["/srv/my site/repo.git", "second:/srv/repo.git"])
    await git("remote", "set-url", "--add", "--push", "origin", url);
  expect((await pushRemotes(folder)).map(({ path }) => path)).toEqual(["/srv/my site/repo.git", "/srv/repo.git"]);
});

test("an older repository gets the memory limits, but keeps one that its owner has set", async () => {
  const path = join(tempFolder(), "old.git");
  await must("git", ["init", "-q", "--bare", path]);
  await setConfig(path, { "pack.windowMemory": "1g" });
  await addDefaultSettings(path);
  const stored = (key) => must("git", ["--git-dir", path, "config", key]);
  expect([await stored("pack.windowMemory"), await stored("core.bigFileThreshold")]).toEqual(["1g", "5m"]);
});

test("the user's remote name, template and GIT_CONFIG leave no trace in a new repository", async () => {
  const source = await repository();
  const template = writeFiles(tempFolder(), { "hooks/post-receive": "" });
  const home = writeFiles(tempFolder(), {
    config: `[clone]\ndefaultRemoteName = upstream\n[init]\ntemplateDir = ${template}\n`,
  });
  vi.stubEnv("GIT_CONFIG_GLOBAL", join(home, "config"));
  vi.stubEnv("GIT_CONFIG", join(home, "other"));
  const path = join(tempFolder(), "repo.git");
  await createRepository(path, { from: source });
  expect(readFileSync(join(path, "config"), "utf8")).toMatch(/^(?!.*upstream).*hooksPath/s);
  expect(existsSync(join(path, "hooks/post-receive"))).toBe(false);
});
