import { type EditorPage, element } from "./page.js";
import { forget, openVault } from "./vault.js";

interface Copy {
  at: number;
  /** With the hidden ones, which name the version that was edited, so that a save can merge. */
  fields: Record<string, string>;
}

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const NOT_KEPT = ["token", "pictures", "alt", "endsRollback"];
const DELAY_MS = 300;
const UNFINISHED_UPLOAD = /(?:!\[\]\(uploading-\d+\)|<img src="uploading-\d+" alt="">)\n{0,2}/g;

const isCheckbox = (field: Field): field is HTMLInputElement => field.type === "checkbox";

/** Marks a copy as this window's until it closes. Resolves to false if another window has it. */
function claim(id: string): Promise<boolean> {
  return new Promise((resolve) => {
    const hold = () => new Promise(() => resolve(true));
    // After a reload, the page before takes a moment to let go.
    navigator.locks.request(id, { signal: AbortSignal.timeout(DELAY_MS) }, hold).catch(() => resolve(false));
  });
}

/** Keeps what is typed in the browser until it is saved. Returns a function that stores it at once. */
export async function startAutosave({ form, text, settings, tell }: EditorPage): Promise<() => Promise<void>> {
  const vault = await openVault<Copy>(settings.slot, settings.key);
  const fields = [...form.querySelectorAll<Field>("input, textarea, select")].filter(
    ({ name }) => !NOT_KEPT.includes(name),
  );
  const read = () =>
    Object.fromEntries(fields.map((field) => [field.name, isCheckbox(field) && !field.checked ? "" : field.value]));
  const visible = (values: Copy["fields"]) =>
    JSON.stringify(fields.map(({ name, type }) => type === "hidden" || values[name]));
  const served = read();
  const id = () => read().once ?? "";
  let timer = 0;
  let isEdited = settings.isAnswer;

  function fill(values: Copy["fields"]): void {
    for (const field of fields) {
      const value = values[field.name] ?? served[field.name] ?? "";
      if (isCheckbox(field)) field.checked = value !== "";
      else field.value = value;
    }
    form.dispatchEvent(new Event("change"));
  }

  async function store(): Promise<void> {
    clearTimeout(timer);
    timer = 0;
    if (!isEdited) return;
    await vault
      .write(id(), { at: Date.now(), fields: read() })
      .catch(() => tell("This browser cannot keep a copy of your text, so save it often."));
  }

  function discard(): void {
    clearTimeout(timer);
    isEdited = false;
    forget(id());
    fill(served);
    tell();
  }

  async function latestCopy(): Promise<Copy | undefined> {
    const copies = await Promise.all(vault.ids().map((one) => vault.read(one)));
    for (const one of copies.flatMap((found) => found ?? []).sort((a, b) => b.at - a.at)) {
      const { once = "" } = one.fields;
      if (!(await claim(once))) continue;
      if (visible(one.fields) !== visible(served)) return one;
      forget(once);
    }
    return undefined;
  }

  await claim(id());
  const copy = settings.isAnswer ? undefined : await latestCopy();
  if (copy) {
    // An upload ended with its page. A text that was shared to a new note joins the one that was waiting.
    const body = (copy.fields.body ?? "").replace(UNFINISHED_UPLOAD, "");
    const isAdded = !served.path && !body.includes(text.value);
    fill({ ...copy.fields, body: isAdded ? `${body}\n\n${text.value}` : body });
    const when = new Date(copy.at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    tell(
      `This has your unsaved changes from ${when}. `,
      element("button", { type: "button", className: "plain", onclick: discard }, "Discard them"),
    );
  }
  await store();

  form.addEventListener("input", () => {
    isEdited = true;
    clearTimeout(timer);
    timer = setTimeout(store, DELAY_MS);
  });
  // A phone may end a page at any time once it is in the background.
  document.addEventListener("visibilitychange", () => timer && store());
  return store;
}
