import { expect, test } from "vitest";
import { parseTranscript } from "../../src/content/podcast/transcript.js";

test.each([
  ["Vec<String> and Box<U>, if a<b and c>d <inaudible>", "Vec<String> and Box<U>, if a<b and c>d <inaudible>"],
  ['<I>a\nb</I> <font color="red">c</font> <c.loud>d</c> <lang en>&lt;i&gt;</lang>', "a b c d <i>"],
  ["<ruby>茶<rt>cha</rt></ruby> <ruby>湯<rt>yu</ruby>", "茶(cha) 湯(yu)"],
])("the caption %j reads %j", (caption, text) => {
  expect(parseTranscript(`1\n00:00:01,000 --> 00:00:02,000\n${caption}\n`, "a.srt")).toEqual([{ start: 1, text }]);
});

test("the id of a cue after an empty cue is not speech", () => {
  const vtt = "WEBVTT\n\n00:01.000 --> 00:02.000\n\nintro\n00:02.000 --> 00:03.000\nHello\n";
  expect(parseTranscript(vtt, "a.vtt")).toEqual([{ start: 2, text: "Hello" }]);
});

test.each([
  ["<p><time>Monday</time> was wet", [{ text: "Monday was wet" }]],
  ["<p><time>2020</time> was wet", [{ text: "2020 was wet" }]],
  ["<p><cite>Dune</cite> is long", [{ text: "Dune is long" }]],
  ["<blockquote><p>A</p><cite>B</cite></blockquote><p>C", [{ text: "A" }, { text: "B" }, { text: "C" }]],
  ["<p><cite>Ann</cite>: Hello", [{ speaker: "Ann", text: "Hello" }]],
  [
    "<cite>Ann</cite><time>0:05</time><p><cite>Dune</cite> is long",
    [{ speaker: "Ann", start: 5, text: "Dune is long" }],
  ],
])("%j keeps its words", (html, passages) => {
  expect(parseTranscript(html, "a.html")).toEqual(passages);
});
