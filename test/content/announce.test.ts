import { expect, test } from "vitest";
import { allowedChannels, CHANNELS } from "../../src/content/settings/features.js";
import { dated } from "../helpers/engines/served.js";
import { read } from "../helpers/in-process.js";

const announced = async (value) => {
  const { entry, warnings } = await read({ "posts/a.md": dated("A", `announce: ${value}`) });
  return { channels: allowedChannels(entry), warnings };
};

test.each([
  ["true", CHANNELS],
  ["no", []],
  ["[]", []],
  ["Newsletter", ["newsletter"]],
  ["newsletter, fediverse", ["fediverse", "newsletter"]],
  ["[webmention, websub]", ["webmention", "websub"]],
])("`announce: %s` is understood", async (value, channels) => {
  expect(await announced(value)).toEqual({ channels, warnings: [] });
});

test.each(["no newsletter", "-newsletter", "all but newsletter", "{ newsletter: false }", "[fediverse, mail]"])(
  "`announce: %s` allows no channel, and gets a warning",
  async (value) => {
    expect(await announced(value)).toEqual({
      channels: [],
      warnings: [expect.stringMatching(/^posts\/a\.md:4: .*not announced at all/)],
    });
  },
);
