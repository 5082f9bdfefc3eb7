import fc from "fast-check";
import { DateTime } from "luxon";
import { expect, test } from "vitest";
import { DateError, parseDate } from "../../src/content/dates.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

test.each([
  ["2020-02-19", "2020-02-19T00:00:00Z"],
  ["2019/6/1 15:40", "2019-06-01T15:40:00Z"],
  ["2020.02.19", "2020-02-19T00:00:00Z"],
  ["20200219", "2020-02-19T00:00:00Z"],
  ["20200219T101500Z", "2020-02-19T10:15:00Z"],
  ["2024-08-08 22:44:26 -0700", "2024-08-08T22:44:26-07:00"],
  ["2024-08-08T22:44:26.123456+05:30", "2024-08-08T22:44:26.123+05:30"],
  ["2024-08-08 22:44 +2", "2024-08-08T22:44:00+02:00"],
  ["2024-08-08 22:44 +10", "2024-08-08T22:44:00+10:00"],
  ["2024-08-08 22:44:26 +0000 UTC", "2024-08-08T22:44:26Z"],
  ["2024-08-08 22:44 Europe/Berlin", "2024-08-08T22:44:00+02:00"],
  ["Fri, 16 Nov 2001 9:5:3 +0000", "2001-11-16T09:05:03Z"],
  ["Fri, 16 Nov 01 09:05 EST", "2001-11-16T09:05:00-05:00"],
  ["Wed Feb  1 12:54:57 2012", "2012-02-01T12:54:57Z"],
  ["Wed Feb 1 12:54:57 PST 2012", "2012-02-01T12:54:57-08:00"],
  ["Wed Feb 1 12:54:57 2012 +0100", "2012-02-01T12:54:57+01:00"],
  ["Wed Feb 01 2012 12:54:57 GMT+0100 (Central European Time)", "2012-02-01T12:54:57+01:00"],
  ["March 5th, 2021 at 3:30 p.m.", "2021-03-05T15:30:00Z"],
  ["5 Sept. 2021, 12am", "2021-09-05T00:00:00Z"],
  ["05-Mar-2021", "2021-03-05T00:00:00Z"],
  ["25/03/2021", "2021-03-25T00:00:00Z"],
  ["03/25/2021", "2021-03-25T00:00:00Z"],
  ["04/04/2021", "2021-04-04T00:00:00Z"],
  ["3.4.2021", "2021-04-03T00:00:00Z"],
  ["5. März 2021", "2021-03-05T00:00:00Z"],
  ["5 de marzo de 2021", "2021-03-05T00:00:00Z"],
  ["2021年3月5日", "2021-03-05T00:00:00Z"],
  ["10:30 2020-02-19", "2020-02-19T10:30:00Z"],
  ["1582070400", "2020-02-19T00:00:00Z"],
])("%s is %s", (written, iso) => {
  expect(parseDate(written, "UTC")).toEqual({ iso, time: Date.parse(iso) });
});

test.each([
  ["03/04/2021", /ambiguous/],
  ["03/04/21", /ambiguous/],
  ["2021-03-04 10:00 IST", /ambiguous/],
  ["2021-02-30", /impossible/],
  ["2021-13-01", /impossible/],
  ["2021-03-04 25:00", /impossible/],
  ["soon", /not a recognised date/],
  ["March 5", /not a recognised date/],
])("%s is refused", (written, message) => {
  expect(() => parseDate(written, "UTC")).toThrow(message);
});

test("a bad date is an error, unless the path has one", async () => {
  expect((await read({ "posts/a.md": post("title: T\ndate: 03/04/2021") })).errors).toEqual([
    expect.stringMatching(/^posts\/a.md:3: .*ambiguous.*write it as/),
  ]);
  expect((await read({ "posts/a.md": "+++\ndate = 2021-02-30\n+++\n" })).errors).toEqual([
    expect.stringMatching(/:2: .*impossible/),
  ]);
  expect(await read({ "posts/2020-02-19-a.md": post("date: soon") })).toMatchObject({
    entry: { url: "/2020/02/19/a/" },
    errors: [],
    warnings: [expect.stringContaining("soon")],
  });
});

test("of a repeated date, the readable one counts", async () => {
  expect(await read({ "posts/a.md": "Subject: T\nDate: ???\nDate: 2020-02-19\n\nText." })).toMatchObject({
    entry: { iso: "2020-02-19T00:00:00Z" },
    warnings: [],
  });
});

test("the site's zone applies to a date with no offset, and the URL keeps the day as written", async () => {
  const { entries } = await read({
    "inkhook.toml": 'timezone = "Europe/Berlin"',
    "posts/a.md": "+++\ndate = 2015-09-27T00:30:00\n+++\n",
    "posts/b.md": post("date: 2015-01-01 23:30 -0800"),
  });
  expect(entries.map(({ iso, url }) => [iso, url])).toEqual([
    ["2015-09-27T00:30:00+02:00", "/2015/09/27/a/"],
    ["2015-01-01T23:30:00-08:00", "/2015/01/01/b/"],
  ]);
});

test("any instant comes back from each common spelling", () => {
  const formats = [
    "yyyy-MM-dd'T'HH:mm:ssZZ",
    "yyyy-MM-dd HH:mm:ss ZZZ",
    "EEE, d MMM yyyy HH:mm:ss ZZZ",
    "EEE MMM d HH:mm:ss yyyy ZZZ",
    "EEEE, MMMM d, yyyy h:mm:ss a ZZ",
    "yyyy/M/d H:m:s ZZ",
    "dd.MM.yyyy HH:mm:ss ZZ",
  ];
  const property = fc.property(
    fc.integer({ min: 0, max: 4e9 }),
    fc.integer({ min: -48, max: 56 }),
    fc.constantFrom(...formats),
    (seconds, quarters, format) => {
      const date = DateTime.fromSeconds(seconds, { locale: "en" }).toUTC(quarters * 15);
      expect(parseDate(date.toFormat(format), "Asia/Tokyo")).toEqual({
        time: seconds * 1000,
        iso: date.toISO({ suppressMilliseconds: true }),
      });
    },
  );
  fc.assert(property, { seed: 7, numRuns: 2000 });
});

test("any text gives a consistent date or a DateError", () => {
  const property = fc.property(
    fc.oneof(fc.string(), fc.stringMatching(/^[0-9]{1,4}[-/. ][0-9]{1,2}[-/. ][0-9]{1,4}[0-9:+TZ -]{0,12}$/)),
    (text) => {
      let moment = { iso: "1970-01-01T00:00:00Z", time: 0 };
      try {
        moment = parseDate(text, "America/St_Johns");
      } catch (error) {
        expect(error).toBeInstanceOf(DateError);
      }
      expect(Date.parse(moment.iso)).toBe(moment.time);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 3000 });
});
