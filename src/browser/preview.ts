import { type EditorPage, element } from "./page.js";

const FRAME = "preview";

/** Shows the preview over the form, instead of in another tab. Returns a function that opens it. */
export function startPreview({ form }: EditorPage): () => void {
  const dialog = element("dialog", { className: "preview", ariaLabel: "Preview" });
  const close = element("button", { type: "button", onclick: () => dialog.close() }, "Back to the text");
  document.body.append(dialog);
  form.querySelector("[value=preview]")?.setAttribute("formtarget", FRAME);
  // A new frame each time stops the last one's videos, and adds nothing to the Back button's history.
  dialog.addEventListener("close", () => dialog.replaceChildren());

  return () => {
    const frame = element("iframe", { name: FRAME, title: "The page as readers would see it" });
    frame.setAttribute("sandbox", "allow-scripts");
    dialog.replaceChildren(close, frame);
    dialog.showModal();
  };
}
