import { readFileSync } from "node:fs";
import { packaged } from "../../src/support/paths.js";
import { post, recording } from "./files.js";
import { phonePhoto, picture } from "./pictures.js";

/** A blog with one of everything. */
export async function sampleBlog() {
  return {
    "inkhook.toml":
      'title = "Field notes"\ndescription = "On small servers."\nauthor = "The author"\nemail = "me@example.org"\nper_page = 3\n',
    "posts/2021-03-04-formatting.md": readFileSync(packaged("content", "posts", "formatting.md")),
    "posts/2021-03-05-wide.md": post(
      "title: A title with an_unbreakably_long_identifier_that_goes_on_and_on\ntags: [C, C#, C++]\ntoc: true\nauthors: [One, Two]",
      [
        "An opening with [a link](2021-03-04-formatting.md).\n\n<!--more-->\n\n## Code",
        `\`\`\`c\nint main(void) { return ${"1 + ".repeat(40)}1; } /* long */\n\`\`\``,
        `## Table\n\n|${" column |".repeat(12)}\n|${"---|".repeat(12)}\n|${" value |".repeat(12)}`,
        `### Address\n\nhttps://example.org/${"long".repeat(40)}`,
        ...["NOTE", "TIP", "IMPORTANT", "WARNING", "CAUTION"].map((kind) => `> [!${kind}]\n> Mind this.`),
      ].join("\n\n"),
    ),
    "posts/2021-04-01-photo/index.md": post(
      "title: A photo & a <tag> ]]>",
      "![A blue field](field.jpg)\n\nA bell: \x07 and ]]> too.",
    ),
    "posts/2021-04-01-photo/field.jpg": await phonePhoto(),
    "posts/2022-01-02-note.md": "Just a thought, with no title.\n",
    "pages/about.md": post("title: About", "Who writes this."),
    "projects/engine.md": post("title: Engine\ndescription: A thing that runs.\nlink: https://example.org/engine"),
    "podcasts/talk/index.md": post(
      "title: Small talk\ndescription: About small servers.\nimage: cover.png\ncategory: Technology\nemail: me@example.org",
    ),
    "podcasts/talk/cover.png": await picture(1400, 1400).png().toBuffer(),
    "podcasts/talk/one.md": post(
      "title: The first\ndate: 2021-05-01\naudio: one.wav\nepisode: 1\ntranscript: one.vtt\nchapters: one.json",
    ),
    "podcasts/talk/one.wav": recording(65),
    "podcasts/talk/one.vtt": "WEBVTT\n",
    "podcasts/talk/one.json": '{"version":"1.2.0","chapters":[]}',
  };
}
