import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

test.each([
  ["03/04/2026", "2026-03-04 for 4 March, or 2026-04-03 for 3 April"],
  ["5/6/2019 9:30 pm", "2019-05-06 9:30 pm for 6 May, or 2019-06-05 9:30 pm for 5 June"],
  ["12/31/99", "1999-12-31 for 31 December"],
  ["2024-13-05", "2024-05-13 for 13 May"],
  ["2023-02-30", "2023-MM-DD, or 2023-MM-DD HH:MM"],
  [
    "2018-01-02 10:00 IST",
    "2018-01-02 10:00 +05:30 for India, or 2018-01-02 10:00 +01:00 for Ireland, or 2018-01-02 10:00 +02:00 for Israel",
  ],
  ["soon", "YYYY-MM-DD, or YYYY-MM-DD HH:MM"],
])("the advice on %s is made of that date", async (date, examples) => {
  const { errors } = await read({ "posts/a.md": post(`date: "${date}"`) });
  expect(errors[0].split("; write it as ")[1]).toBe(examples);
});
