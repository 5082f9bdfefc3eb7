import { userInfo } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { tempFolder, writeFiles } from "./files.js";
import { freePort, must, run, start, statusOf } from "./processes.js";

/** Debian's WordPress on loopback, with a database of its own and a bare theme. It asks no other server. */
export async function startWordPress() {
  const folder = tempFolder();
  const [root, data, socket] = ["www", "data", "socket"].map((name) => join(folder, name));
  const url = `http://127.0.0.1:${await freePort()}`;
  const database = ["--no-defaults", `--datadir=${data}`, `--user=${userInfo().username}`];
  await must("mariadb-install-db", [...database, "--auth-root-authentication-method=normal"]);
  start("/usr/sbin/mariadbd", [...database, `--socket=${socket}`, "--skip-networking"]);
  const create = () => run("mariadb", ["--no-defaults", "-uroot", `--socket=${socket}`, "-e", "CREATE DATABASE wp"]);
  await expect.poll(async () => (await create()).status, { interval: 300 }).toBe(0);

  await must("cp", ["-r", "/usr/share/wordpress", root]);
  const constants = {
    ...{ DB_NAME: "wp", DB_USER: "root", DB_PASSWORD: "", DB_HOST: `localhost:${socket}`, DB_CHARSET: "utf8mb4" },
    ...{ WP_HOME: url, WP_SITEURL: url, WP_DEFAULT_THEME: "bare", WP_CONTENT_DIR: join(root, "wp-content") },
    ...{ WP_HTTP_BLOCK_EXTERNAL: true, DISABLE_WP_CRON: true },
  };
  const definitions = Object.entries(constants).map(([name, value]) => `define('${name}', ${JSON.stringify(value)});`);
  writeFiles(root, {
    "wp-config.php": `<?php ${definitions.join(" ")} $table_prefix = 'wp_'; require_once ABSPATH . 'wp-settings.php';`,
    "wp-content/mu-plugins/offline.php": `<?php add_filter('pre_wp_mail', '__return_false');
      add_filter('pre_http_request', fn() => new WP_Error('offline')); add_theme_support('automatic-feed-links');`,
    "wp-content/themes/bare/style.css": "/* Theme Name: Bare */",
    "wp-content/themes/bare/index.php": `<!doctype html><?php feed_links(); feed_links_extra();
      while (have_posts()) { the_post(); ?>
      <a href="<?php the_permalink() ?>"><?php the_title() ?></a><main><?php the_content() ?></main><?php the_tags(); the_category(); }`,
  });
  const php = (code, before = "") =>
    must("php", [], {
      cwd: root,
      input: `<?php $_SERVER['HTTP_HOST'] = '${new URL(url).host}'; ${before} require 'wp-load.php';
        require ABSPATH . 'wp-admin/includes/admin.php'; ${code}`,
    });
  await php(
    "require ABSPATH . 'wp-admin/includes/upgrade.php'; wp_install('Tea & toast', 'owner', 'owner@private.example', true);",
    "define('WP_INSTALLING', true);",
  );
  start("php", ["-S", new URL(url).host, "-t", root, "-d", "opcache.enable_cli=1"]);
  await expect.poll(() => statusOf(`${url}/`)).toBe(200);
  return { url, php, uploads: join(root, "wp-content", "uploads") };
}
