import { type EditorPage, element } from "./page.js";

function send(file: File, { form, settings }: EditorPage, progress: HTMLProgressElement): Promise<string> {
  if (file.size > settings.maxUpload)
    return Promise.reject(
      new Error(`${file.name} is over the limit of ${settings.maxUpload / 2 ** 20} MB. Scale it down.`),
    );
  const body = new FormData();
  body.append("token", (form.elements.namedItem("token") as HTMLInputElement).value);
  body.append("pictures", file, file.name || "picture");
  // Unlike fetch, this reports the progress of an upload.
  const request = new XMLHttpRequest();
  return new Promise((resolve, reject) => {
    const fail = (reason: string) => reject(new Error(`${file.name} was not added, because ${reason}. Add it again.`));
    request.upload.onprogress = ({ loaded, total }) =>
      loaded < total ? Object.assign(progress, { value: loaded, max: total }) : progress.removeAttribute("value");
    request.onerror = () => fail("the connection failed");
    request.onload = () => {
      if (request.status === 200) resolve(JSON.parse(request.responseText).url);
      else if (request.getResponseHeader("Content-Type")?.startsWith("text/plain"))
        reject(new Error(request.responseText));
      else fail(`the server answered ${request.status}`);
    };
    request.open("POST", settings.uploadUrl);
    request.setRequestHeader("Accept", "application/json");
    request.send(body);
  });
}

/** Uploads pictures that are chosen, pasted or dropped. Returns a function that tells whether all of them arrived. */
export function startPictures(page: EditorPage): () => Promise<boolean> {
  const { form, text, settings } = page;
  const list = form.querySelector(".uploads") as HTMLElement;
  const chooser = form.querySelector("[type=file]") as HTMLInputElement;
  let queue = Promise.resolve();
  let count = 0;
  let failures = 0;
  let hasCaret = false;

  const markupOf = (url: string, alt: string) =>
    settings.pictureSyntax === "rst"
      ? `.. image:: ${url}\n   :alt: ${alt}`
      : settings.pictureSyntax === "markdown"
        ? `![${alt.replace(/[\\[\]<>`*_&${]/g, "\\$&")}](${url})`
        : `<img src="${url}" alt="${alt.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}">`;

  function write(markup: string, start: number, end: number, caret: SelectionMode): void {
    text.setRangeText(markup, start, end, caret);
    text.dispatchEvent(new Event("input", { bubbles: true }));
  }

  /** Returns false if the author has changed the old markup meanwhile. */
  function replace(old: string, markup: string): boolean {
    const at = text.value.indexOf(old);
    if (at !== -1) write(markup, at, at + old.length, "preserve");
    return at !== -1;
  }

  function insertParagraph(markup: string): void {
    const at = hasCaret ? text.selectionEnd : text.value.length;
    const before = text.value.slice(0, at);
    const gap = before === "" || before.endsWith("\n\n") ? "" : before.endsWith("\n") ? "\n" : "\n\n";
    write(`${gap}${markup}${text.value.startsWith("\n\n", at) ? "" : "\n\n"}`, at, at, "end");
  }

  function describer(url: string): Node[] {
    let markup = markupOf(url, "");
    const alt = element("input", { autocomplete: "off", dir: "auto" });
    alt.addEventListener("input", () => {
      if (replace(markup, markupOf(url, alt.value))) markup = markupOf(url, alt.value);
    });
    return [element("img", { src: url, alt: "" }), element("label", {}, "What it shows (alt text)", alt)];
  }

  function add(file: File): void {
    count += 1;
    const placeholder = markupOf(`uploading-${count}`, "");
    const progress = element("progress");
    const row = list.appendChild(element("li", {}, element("label", {}, `${file.name} `, progress)));
    insertParagraph(placeholder);
    queue = queue.then(async () => {
      try {
        const url = await send(file, page, progress);
        if (replace(placeholder, markupOf(url, ""))) row.replaceChildren(...describer(url));
        else row.remove();
      } catch (error) {
        failures += 1;
        if (!replace(`${placeholder}\n\n`, "")) replace(placeholder, "");
        row.replaceChildren(element("p", { className: "problem", role: "alert" }, (error as Error).message));
      }
    });
  }

  function take(event: Event, files: FileList | null | undefined): void {
    if (!files?.length) return;
    event.preventDefault();
    for (const file of Array.from(files)) add(file);
  }

  text.addEventListener("focus", () => {
    hasCaret = true;
  });
  chooser.addEventListener("change", (event) => {
    take(event, chooser.files);
    chooser.value = "";
  });
  // A word processor copies a picture of the selection along with its text.
  text.addEventListener(
    "paste",
    (event) => event.clipboardData?.types.includes("text/rtf") || take(event, event.clipboardData?.files),
  );
  for (const type of ["dragover", "dragleave", "drop"] as const)
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      form.classList.toggle("dropping", type === "dragover");
      if (type === "drop") take(event, event.dataTransfer.files);
    });

  return async () => {
    const before = failures;
    await queue;
    return failures === before;
  };
}
