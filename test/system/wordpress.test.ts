import { expect, test } from "vitest";
import { importAndPush, wordsIn } from "../helpers/exports.js";
import { inkhook } from "../helpers/processes.js";
import { startWordPress } from "../helpers/wordpress.js";

const POSTS = {
  Classic:
    'First line\nsecond, with "quotes" -- and *stars*.\n\n<!--more-->\n\n<blockquote>Quoted\n\ntwice</blockquote>\n1. no list',
  "Grüße 你好":
    '[caption id="attachment_{id}" width="300"]<img src="{picture}" alt="Cup" /> A <em>full</em> cup[/caption]\nAfter.',
  Gallery: 'Before\n\n[gallery ids="{id}"]\n\n[[gallery]] and [unknown x="1"]inside[/unknown]',
  Code: "<pre>if (a &lt; b) {\n\n  return `x`;\n}</pre>\n\nUse <code>a_b_c</code> for $5 or $6.",
  Blocks: `<!-- wp:heading --><h2>Heading</h2><!-- /wp:heading -->
<!-- wp:list --><ul><li>one<ul><li>two</li></ul></li></ul><!-- /wp:list -->
<!-- wp:table --><figure class="wp-block-table"><table><tbody><tr><td colspan="2">wide</td></tr></tbody></table><figcaption>Table</figcaption></figure><!-- /wp:table -->
<!-- wp:block {"ref":{block}} /-->`,
};

const FILL = `wp_set_current_user(1); kses_remove_filters(); update_option('timezone_string', 'Europe/Berlin');
  $wp_rewrite->set_permalink_structure('/%year%/%monthnum%/%postname%/'); create_initial_taxonomies(); flush_rewrite_rules(false);
  $add = fn($title, $more) => wp_insert_post(wp_slash($more + ['post_title' => $title, 'post_content' => 'Text.',
    'post_status' => 'publish', 'post_date' => '2020-03-01 00:30:00']));
  $upload = wp_upload_bits('cup.png', null, '', '2020/03'); imagepng(imagecreatetruecolor(900, 600), $upload['file']);
  $id = wp_insert_attachment(['post_mime_type' => 'image/png', 'post_excerpt' => 'The cup', 'post_status' => 'inherit'], $upload['file']);
  wp_update_attachment_metadata($id, wp_generate_attachment_metadata($id, $upload['file']));
  $block = $add('Shared', ['post_type' => 'wp_block', 'post_content' => '<!-- wp:paragraph --><p>Reused words</p><!-- /wp:paragraph -->']);
  $category = wp_create_category('Green tea', wp_create_category('Drinks'));
  $values = ['{id}' => $id, '{picture}' => wp_get_attachment_image_url($id, 'medium'), '{block}' => $block];
  foreach (json_decode(base64_decode('${Buffer.from(JSON.stringify(POSTS)).toString("base64")}')) as $title => $content) {
    $post = $add($title, ['post_content' => strtr($content, $values), 'tags_input' => ['C++', 'Käse'], 'post_category' => [$category]]);
    $made[$post] = get_permalink($post);
  }
  set_post_thumbnail($post, $id);
  $said = fn($text, $more) => wp_insert_comment($more + ['comment_post_ID' => $post, 'comment_content' => $text,
    'comment_author' => 'Reader', 'comment_author_email' => 'reader@private.example']);
  $said('An answer', ['comment_parent' => $said('A question', [])]); $said('Unapproved', ['comment_approved' => 0]);
  $add('Team', ['post_type' => 'page', 'post_parent' => $add('About', ['post_type' => 'page'])]);
  $add('Later', ['post_content' => 'Secret', 'post_status' => 'future', 'post_date' => '2999-01-01 00:00:00']);
  foreach (['draft', 'private', 'pending', 'trash'] as $status) $add($status, ['post_content' => 'Secret', 'post_status' => $status]);
  $add('Locked', ['post_content' => 'Secret', 'post_password' => 'hunter2']);
  echo json_encode($made);`;

test("a real WordPress's export keeps the words, addresses, feed ids and comments that it serves", async () => {
  const wordPress = await startWordPress();
  const made = JSON.parse(await wordPress.php(FILL));
  const exported = await wordPress.php("require_once ABSPATH . 'wp-admin/includes/export.php'; export_wp();");
  const { site, server, file, files, leadsTo } = await importAndPush(exported, "--download");

  for (const [id, url] of Object.entries(made)) {
    const { pathname } = new URL(url);
    const old = /<main>(.*)<\/main>/s.exec(await (await fetch(url)).text())[1];
    const { status, text } = await server.get(pathname);
    expect([status, decodeURI(await leadsTo(`/?p=${id}`))]).toEqual([200, decodeURI(pathname)]);
    expect(wordsIn(text).join(" ")).toContain(wordsIn(old).join(" "));
  }
  expect(Object.keys(files)).toContain("public/wp-content/uploads/2020/03/cup-300x200.png");
  expect(Object.values(files).join()).not.toMatch(/private\.example|hunter2/);
  expect((await server.get("/search?q=secret")).text).not.toContain("<mark>");

  const compared = await inkhook(["check", site.blog.folder, "--against", wordPress.url]);
  const lost = [...compared.stdout.matchAll(/^(?:lost|changed id|newly public) +(\S+)/gm)].map(([, path]) => path);
  const isCommentFeed = (path) => /^\/(?:\d{4}\/.+|comments|sample-page)\/feed\/$/.test(path);
  expect(lost.filter((path) => !isCommentFeed(path))).toEqual([
    "/2020/03/locked/",
    // The attachment's page, and a size that only the theme's gallery shows.
    "/4/",
    "/wp-admin/",
    "/wp-content/uploads/2020/03/cup-150x150.png",
    "/wp-login.php",
  ]);
  expect(compared.stdout).toMatch(/[1-9]\d feed ids kept, 0 changed; 0 entries newly public/);

  await site.cli("replies", "import", file);
  const { text } = await server.get(new URL(Object.values(made).at(-1)).pathname);
  expect(text).toMatch(/^(?!.*Unapproved).*A question.*An answer/s);
});
