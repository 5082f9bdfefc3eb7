/**
 * The Python program that runs docutils. It prints its version, and then answers each line of JSON with one. Its HTML is
 * what Markdown gives for the same things, so a theme needs no other styles.
 */
export const PROGRAM = String.raw`
import io, json, re, resource, signal, sys
from html import escape

import docutils
from docutils import core, languages, nodes, utils
from docutils.parsers.rst import Directive, directives, roles
from docutils.parsers.rst.directives.body import MathBlock
from docutils.readers import standalone
from docutils.writers import html5_polyglot

HIDING = re.compile(r"comments?|private|secret|hidden|drafts?|todo|only|ifconfig|ignore", re.I)
PICTURE = re.compile(r"\S+\.(avif|gif|jpe?g|png|svg|webp)", re.I)
TONES = {"tip": "tip", "hint": "tip", "important": "important", "attention": "important",
         "warning": "warning", "caution": "caution", "danger": "caution", "error": "caution"}


class AnyOption(dict):
    def __bool__(self):
        return True

    def __missing__(self, name):
        return directives.unchanged


class Lenient(Directive):
    optional_arguments = 1
    final_argument_whitespace = True
    option_spec = AnyOption()
    has_content = True


class Code(Lenient):
    def run(self):
        language, _, first = "".join(self.arguments).partition("\n")
        text = "\n".join(([first] if first else []) + list(self.content))
        options, words = self.options, []
        if options.get("linenos", "none") != "none" or "number-lines" in options:
            start = options.get("linenostart") or options.get("lineno-start") or options.get("number-lines") or 1
            words.append("{linenos=true,linenostart=%s}" % start)
        for name, word in (("hl_lines", "hl_lines"), ("emphasize-lines", "hl_lines"), ("caption", "title")):
            if options.get(name):
                words.append('%s="%s"' % (word, options[name]))
        block = nodes.literal_block(text, text, language=language.lower(), options=" ".join(words))
        self.add_name(block)
        return [block]


class Video(Lenient):
    def run(self):
        name = "".join("".join(self.arguments).split()[:1])
        return [nodes.raw("", '<inkhook-video data="%s %s">\n' % (self.name.lower(), escape(name)), format="html")]


class Gist(Lenient):
    def run(self):
        address = "https://gist.github.com/" + "".join("".join(self.arguments).split()[:1])
        return [nodes.paragraph("", "", nodes.reference("", address, refuri=address))]


class Math(MathBlock):
    option_spec = AnyOption(MathBlock.option_spec)


class Undefined(Lenient):
    def run(self):
        hides = HIDING.fullmatch(self.name)
        outcome = "it is left out" if hides else "only its text and pictures are shown"
        self.reporter.warning("the directive %s is not defined, so %s" % (self.name, outcome), line=self.lineno)
        if hides:
            return []
        body = nodes.container()
        values = self.arguments + list(self.options.values())
        pictures = [value for value in values if PICTURE.fullmatch(value)]
        for uri in [one for one in pictures if one != self.options.get("thumb")] or pictures:
            body += nodes.image(uri=uri, alt=self.options.get("alt", ""))
        texts = self.arguments + [self.options[name] for name in ("title", "caption") if name in self.options]
        for text in texts:
            if text not in pictures:
                body += nodes.paragraph("", "", *self.state.inline_text(text, self.lineno)[0])
        self.state.nested_parse(self.content, self.content_offset, body)
        return body.children


def abbreviation(name, raw, text, line, inliner, options=None, content=None):
    short, title = re.fullmatch(r"(.*?)\s*(?:\((.*)\))?", utils.unescape(text), re.S).groups()
    return [nodes.abbreviation(raw, short, title=title)], []


def undefined_role(name, raw, text, line, inliner, options=None, content=None):
    inliner.reporter.warning("the role %s is not defined, so only its text is shown" % name, line=line)
    return [nodes.Text(re.sub(r"(?<=\S)\s+<[^<>]*>$", "", utils.unescape(text)))], []


def or_else(find, fallback):
    return lambda *given: (find(*given)[0] or fallback, [])


for name in ("code", "code-block", "sourcecode"):
    directives.register_directive(name, Code)
for name in ("youtube", "vimeo"):
    directives.register_directive(name, Video)
directives.register_directive("gist", Gist)
directives.register_directive("math", Math)
roles.register_local_role("abbr", abbreviation)
roles.register_local_role("kbd", roles.GenericRole("kbd", nodes.literal))
directives.directive = or_else(directives.directive, Undefined)
roles.role = or_else(roles.role, undefined_role)
ROLES = dict(roles._roles)


def element(tag, **attributes):
    def visit(self, node):
        self.body.append(self.starttag(node, tag, "", **attributes))

    def depart(self, node):
        self.body.append("</%s>" % tag)

    return visit, depart


def stands_alone(node):
    return not isinstance(node.parent, (nodes.TextElement, nodes.figure))


class Translator(html5_polyglot.HTMLTranslator):
    visit_figure, depart_figure = element("figure")
    visit_caption, depart_caption = element("figcaption")
    visit_legend, depart_legend = element("div")
    visit_literal, depart_literal = element("code")
    visit_sidebar, depart_sidebar = element("blockquote")
    visit_topic_box, depart_topic = element("blockquote")

    def write(self, html):
        self.body.append(html)
        raise nodes.SkipNode

    def skip(self, node):
        raise nodes.SkipNode

    visit_system_message = visit_meta = skip

    def visit_comment(self, node):
        self.write("<!--more-->" if node.astext().strip() in ("more", "PELICAN_END_SUMMARY", "TEASER_END") else "")

    def visit_problematic(self, node):
        self.write(self.encode(node.astext()))

    def visit_section(self, node):
        if "system-messages" in node["classes"]:
            raise nodes.SkipNode
        self.section_level += 1
        node[0]["ids"] = node["ids"]

    def depart_section(self, node):
        self.section_level -= 1

    def visit_title(self, node):
        if isinstance(node.parent, nodes.section):
            tag = "h%d" % min(6, self.section_level + 1)
            start, end = self.starttag(node, tag, ""), "</%s>\n" % tag
        elif isinstance(node.parent, nodes.table):
            start, end = "<caption>", "</caption>"
        else:
            start, end = '<p class="alert-title"><strong>', "</strong></p>\n"
        self.body.append(start)
        self.context.append(end)

    def visit_topic(self, node):
        if "contents" in node["classes"]:
            self.write('<!--inkhook:toc--><span id="%s"></span>' % "".join(node["ids"][:1]))
        self.visit_topic_box(node)

    def visit_admonition(self, node):
        tone = next((TONES[name] for name in node["classes"] if name in TONES), "note")
        node["classes"] = ["alert", "alert-" + tone]
        self.body.append(self.starttag(node, "blockquote"))

    depart_admonition = depart_sidebar

    def visit_abbreviation(self, node):
        self.body.append('<abbr title="%s">' % escape(node["title"]) if node.get("title") else "<abbr>")

    def visit_literal_block(self, node):
        if any(not isinstance(child, nodes.Text) for child in node.children):
            self.body.append(self.starttag(node, "pre", ""))
            return
        language = node.get("language", "pycon" if isinstance(node, nodes.doctest_block) else "")
        anchors = "".join('<span id="%s"></span>' % name for name in node["ids"])
        values = (anchors, escape(node.get("options", "")), escape(language), escape(node.astext()))
        self.write('%s<pre data-code="%s"><code class="language-%s">%s\n</code></pre>\n' % values)

    visit_doctest_block = visit_literal_block

    def visit_math(self, node):
        self.write('<inkhook-math data="%s">' % escape(node.astext()))

    def visit_math_block(self, node):
        tex = node.astext()
        if "\\\\" in tex and "\\begin" not in tex:
            tex = "\\begin{aligned}%s\\end{aligned}" % tex
        self.write('<inkhook-math display data="%s">\n' % escape(tex))

    # Docutils can read a picture's file, to measure or embed it.
    def visit_image(self, node):
        values = {"src": node["uri"], "alt": node.get("alt", "")}
        for side in ("width", "height"):
            size = re.fullmatch(r"([\d.]+)\s*(.*)", node.get(side, ""))
            if size and size.group(2) in ("", "px"):
                values[side] = str(round(float(size.group(1)) * node.get("scale", 100) / 100))
            elif size:
                values["style"] = values.get("style", "") + "%s:%s;" % (side, node[side])
        tag = self.emptytag(node, "img", "", **values)
        self.write("<p>%s</p>\n" % tag if stands_alone(node) else tag)

    def visit_reference(self, node):
        self.body.append("<p>" if stands_alone(node) else "")
        super().visit_reference(node)

    def depart_reference(self, node):
        self.body.append("</a></p>\n" if stands_alone(node) else "</a>")

    def visit_line_block(self, node):
        self.body.append("" if isinstance(node.parent, nodes.line_block) else self.starttag(node, "p", ""))

    def depart_line_block(self, node):
        self.body.append("" if isinstance(node.parent, nodes.line_block) else "</p>\n")

    def visit_line(self, node):
        while isinstance(node.parent.parent, nodes.line_block):
            self.body.append("&emsp;")
            node = node.parent

    def depart_line(self, node):
        self.body.append("<br>\n")

    def visit_rubric(self, node):
        self.body.append(self.starttag(node, "p", "<strong>"))

    def depart_rubric(self, node):
        self.body.append("</strong></p>\n")

    def visit_table(self, node):
        self.body.append(self.starttag(node, "table", tabindex="0"))

    def depart_table(self, node):
        self.body.append("</table>\n")

    # As in Markdown, a cell or an item that holds one paragraph holds its text directly.
    def visit_paragraph(self, node):
        if len(node.parent) == 1 and isinstance(node.parent, (nodes.entry, nodes.list_item)) and not node["ids"]:
            raise nodes.SkipDeparture
        super().visit_paragraph(node)

    def visit_footnote_reference(self, node):
        link = self.starttag(node, "a", "", href="#" + node.get("refid", ""))
        self.write('<sup class="footnote-ref">%s[%s]</a></sup>' % (link, self.encode(node.astext())))

    def visit_footnote(self, node):
        self.body.append(self.starttag(node, "div", CLASS="footnotes"))
        if isinstance(node[0], nodes.label):
            label = "[%s]" % node.pop(0).astext()
            mark = nodes.reference("", label, refid=node["backrefs"][0]) if node["backrefs"] else nodes.Text(label)
            if not (len(node) and isinstance(node[0], nodes.paragraph)):
                node.insert(0, nodes.paragraph())
            node[0].insert(0, nodes.Text(" "))
            node[0].insert(0, mark)

    visit_citation = visit_footnote
    depart_footnote = depart_citation = depart_legend


class Reader(standalone.Reader):
    def new_document(self):
        document = super().new_document()
        document.reporter.attach_observer(self.messages.append)
        # The title is not in the source, but a heading with the same words must not take its id.
        document.ids[nodes.make_id(self.title)] = document
        return document


def convert(request):
    roles._roles.clear()
    roles._roles.update(ROLES)
    reader = Reader()
    reader.messages = []
    reader.title = request["title"] or ""
    writer = html5_polyglot.Writer()
    writer.translator_class = Translator
    language = request["language"]
    try:
        __import__("docutils.languages." + language)
    except ImportError:
        language = "en"
    settings = {
        "_disable_config": True, "file_insertion_enabled": False, "embed_stylesheet": False, "stylesheet_path": [],
        "doctitle_xform": False, "docinfo_xform": False, "toc_backlinks": False, "syntax_highlight": "none",
        "halt_level": 5, "report_level": 2, "traceback": True, "warning_stream": io.StringIO(),
        "line_length_limit": 10 ** 7, "smart_quotes": request["typographer"], "language_code": language,
    }
    html = core.publish_parts(request["source"], reader=reader, writer=writer, settings_overrides=settings)["body"]
    if len(html) > request["maxLength"]:
        return {"limit": "length"}
    warnings = [[one.get("line") or 1, one[0].astext()] for one in reader.messages if one["level"] >= 2 and len(one)]
    return {"html": html, "warnings": warnings[:100]}


class Late(BaseException):
    pass


def interrupt(*_):
    raise Late()


signal.signal(signal.SIGPROF, interrupt)
try:
    resource.setrlimit(resource.RLIMIT_DATA, (256 << 20, 256 << 20))
except (ValueError, OSError):
    pass
print(json.dumps({"version": docutils.__version__}), flush=True)
for line in sys.stdin.buffer:
    request = json.loads(line)
    try:
        signal.setitimer(signal.ITIMER_PROF, request["seconds"])
        try:
            answer = convert(request)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    except Late:
        answer = {"limit": "time"}
    except MemoryError:
        answer = {"limit": "memory"}
    except OSError:
        raise
    except Exception as error:
        answer = {"failure": "%s: %s" % (type(error).__name__, error)}
    print(json.dumps(answer), flush=True)
`;
