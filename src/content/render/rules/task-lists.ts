import type { StateCore } from "markdown-it";

/** `- [x] done` becomes a checkbox, labelled by the item's text. */
export function taskLists(state: StateCore): void {
  state.tokens.forEach((item, at) => {
    const inline = item.type === "list_item_open" ? state.tokens[at + 2] : undefined;
    const first = inline?.children?.[0];
    const box = first?.type === "text" && /^\[([ xX])\] /.exec(inline?.content ?? "");
    if (!box || !first || !inline?.children || !first.content.startsWith(box[0])) return;

    item.attrSet("class", "task");
    first.content = first.content.slice(box[0].length - 1);
    const open = new state.Token("own_html", "", 0);
    const close = new state.Token("own_html", "", 0);
    open.content = `<label><input type="checkbox" disabled${box[1] === " " ? "" : " checked"}>`;
    close.content = "</label>";
    inline.children = [open, ...inline.children, close];
  });
}
