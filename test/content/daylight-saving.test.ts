import { Settings } from "luxon";
import { expect, onTestFinished, test } from "vitest";
import { parseDate } from "../../src/content/dates.js";

test.each([
  ["2021-10-31 01:59", "Europe/Berlin", "2021-10-31T01:59:00+02:00"],
  ["2021-10-31 02:30", "Europe/Berlin", "2021-10-31T02:30:00+02:00"],
  ["2021-10-31 03:00", "Europe/Berlin", "2021-10-31T03:00:00+01:00"],
  ["2021-03-28 02:30", "Europe/Berlin", "2021-03-28T03:30:00+02:00"],
  ["2021-03-28 03:00", "Europe/Berlin", "2021-03-28T03:00:00+02:00"],
  ["2021-11-07 01:30 America/New_York", "UTC", "2021-11-07T01:30:00-04:00"],
  ["2021-03-14 02:30", "America/New_York", "2021-03-14T03:30:00-04:00"],
  ["2021-04-04 01:45", "Australia/Lord_Howe", "2021-04-04T01:45:00+11:00"],
  ["2021-04-04 02:30", "Pacific/Auckland", "2021-04-04T02:30:00+13:00"],
  ["2018-11-04", "America/Sao_Paulo", "2018-11-04T01:00:00-02:00"],
])("%s in %s is %s in every season", (written, zone, iso) => {
  const { now } = Settings;
  onTestFinished(() => {
    Settings.now = now;
  });
  for (const today of ["2026-01-15", "2026-07-15"]) {
    Settings.now = () => Date.parse(today);
    Settings.resetCaches();
    expect(parseDate(written, zone)).toEqual({ iso, time: Date.parse(iso) });
  }
});
