import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, onTestFinished } from "vitest";
import { tempFolder, writeFiles } from "./files.js";
import { must, run, start } from "./processes.js";

export const DOMAIN = "blog.example.org";
/** The machine's other names, for a second site or a new address. */
export const SHOW = "show.example.org";
export const MOVED = "new.example.org";
const NAMES = [DOMAIN, SHOW, MOVED];
export const SITE = "/var/lib/inkhook/site";

const CONFIGURATION = "/etc/inkhook /etc/caddy /etc/nginx /etc/systemd";
const CLEAN = ["env", "-i", "PATH=/usr/sbin:/usr/bin", "HOME=/root", "DEBIAN_FRONTEND=noninteractive"];

/** A copy of the bare Debian root, with the package in /root. */
export async function copyOfDebian() {
  const root = join(tempFolder(), "root");
  await must("cp", ["-a", inject("debianRoot"), root]);
  await must("cp", [inject("deb"), join(root, "root/inkhook.deb")]);
  return writeFiles(root, {
    "etc/hosts": `127.0.0.1 localhost ${NAMES.join(" ")}\n`,
    "etc/machine-id": "",
    // The package recommends it, but no machine here reads reStructuredText, and Python is slow to install.
    "etc/apt/preferences.d/docutils": "Package: python3-docutils\nPin: version *\nPin-Priority: -1\n",
  });
}

/** Boots a root under its own systemd, with a loopback of its own and no other network. */
export async function boot(root) {
  const flags = ["--quiet", "--boot", "--private-network", "--register=no", "--keep-unit", "--console=passive"];
  const container = start("systemd-nspawn", [...flags, "--resolv-conf=off", "--directory", root]);
  const findInit = async () => (await run("pgrep", ["-P", String(container.child.pid), "-x", "systemd"])).stdout.trim();
  await expect.poll(async () => (await findInit()) || container.seen.stderr).toMatch(/^\d+$/);
  const init = await findInit();
  async function powerOff() {
    container.child.kill("SIGTERM");
    await container.ended;
  }
  onTestFinished(powerOff);

  const enter = (script) => ["nsenter", ["-t", init, "-a", "-r", "-w", ...CLEAN, "sh", "-ec", `cd\n${script}`]];
  const attempt = (script) => run(...enter(script));
  const state = async () => (await attempt("systemctl is-system-running --wait")).stdout;
  await expect.poll(state).toMatch(/running|degraded/);

  async function refusal(command) {
    const files = () => must(...enter(`find ${CONFIGURATION} -type f -exec md5sum {} + | sort`));
    const before = await files();
    const { status, stderr } = await attempt(command);
    expect(status, stderr).toBe(1);
    expect(await files()).toBe(before);
    return stderr;
  }

  return {
    root,
    /** Runs a command that has to fail and change no configuration, and returns its error. */
    refusal,
    powerOff,
    attempt,
    /** Runs a script as root, in /root. It has to succeed. */
    sh: (script) => must(...enter(script)),
    /** Runs one of this machine's programs on the container's loopback, as a laptop would. */
    laptop: (command, args, options) => must("nsenter", ["-t", init, "-n", command, ...args], options),
    memory: () => memoryOf(`/proc/${init}/root/proc`),
  };
}

/** The proportional set size of all processes, in MB. */
function memoryOf(proc) {
  let kilobytes = 0;
  for (const pid of readdirSync(proc).filter(Number)) {
    try {
      kilobytes += Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`${proc}/${pid}/smaps_rollup`, "utf8"))?.[1] ?? 0);
    } catch {
      // It has just ended.
    }
  }
  return Math.round(kilobytes / 1024);
}

export async function peakMemory(machine, work) {
  let peak = 0;
  const sampler = setInterval(() => {
    peak = Math.max(peak, machine.memory());
  }, 50);
  await work().finally(() => clearInterval(sampler));
  return peak;
}

/** Starts a certificate authority, has Caddy use it, and has the machine trust it. Returns its root's file. */
export async function startPebble(machine) {
  const pebble = {
    listenAddress: "127.0.0.1:14000",
    managementListenAddress: "127.0.0.1:15000",
    certificate: "/etc/pebble.crt",
    privateKey: "/etc/pebble.key",
    httpPort: 80,
    tlsPort: 443,
  };
  const usual = readFileSync(join(machine.root, "etc/caddy/Caddyfile"), "utf8");
  writeFiles(machine.root, {
    "etc/pebble.json": JSON.stringify({ pebble }),
    "etc/caddy/Caddyfile": `{\n\tacme_ca https://localhost:14000/dir\n\tacme_ca_root /etc/pebble.crt\n}\n${usual}`,
  });
  await machine.sh(`
    apt-get install -qq pebble
    openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost \\
      -keyout /etc/pebble.key -out /etc/pebble.crt
    systemd-run --unit pebble -E PEBBLE_VA_NOSLEEP=1 -E PEBBLE_WFE_NONCEREJECT=0 pebble -config /etc/pebble.json`);
  const authority = join(machine.root, "usr/local/share/ca-certificates/pebble.crt");
  const patiently = ["-sSf", "--retry", "20", "--retry-connrefused", "--retry-delay", "1"];
  const trusting = ["--cacert", join(machine.root, "etc/pebble.crt")];
  await machine.laptop("curl", [...patiently, ...trusting, "-o", authority, "https://localhost:15000/roots/0"]);
  await machine.sh("update-ca-certificates");
  return authority;
}

/** curl and git on a laptop that finds every domain at the container, and trusts `authority` if there is one. */
export function laptopOf(machine, authority) {
  const resolve = `*:${authority ? 443 : 80}:127.0.0.1`;
  const folder = tempFolder();
  const curl = (...args) =>
    machine.laptop("curl", ["-qsSf", "--resolve", resolve, ...(authority ? ["--cacert", authority] : []), ...args]);
  const git = (...args) =>
    machine.laptop("git", ["-c", `http.curloptResolve=${resolve}`, ...args], {
      cwd: folder,
      env: { GIT_SSL_CAINFO: authority },
    });
  return {
    folder,
    curl,
    git,
    async publish(files = {}) {
      writeFiles(folder, files);
      await git("add", "-A");
      await git("commit", "-qm", "Change");
      await git("push", "origin", "HEAD");
    },
  };
}
