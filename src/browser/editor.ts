import { startAutosave } from "./autosave.js";
import { type EditorPage, openPage } from "./page.js";
import { startPictures } from "./pictures.js";
import { startPreview } from "./preview.js";
import { forget } from "./vault.js";

const OFFLINE = "The server cannot be reached, so nothing was sent. Your text is kept in this browser. Try again.";
/** If no answer has come by then, the author may have stopped the request, and can send it again. */
const BUSY_MS = 8000;

/** The page after a save names the copy that is no longer needed. */
function forgetSavedCopy(): void {
  const address = new URL(location.href);
  const id = address.searchParams.get("saved");
  if (!id) return;
  forget(id);
  address.searchParams.delete("saved");
  history.replaceState(null, "", address);
}

function linkProblemsToLines({ text }: EditorPage): void {
  for (const link of document.querySelectorAll<HTMLElement>("[data-line]"))
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const lines = text.value.split("\n").slice(0, Number(link.dataset.line));
      const end = lines.join("\n").length;
      // Focusing scrolls to the caret, but only if nothing is selected.
      text.setSelectionRange(end, end);
      text.focus();
      text.setSelectionRange(end - (lines.at(-1)?.length ?? 0), end);
    });
}

function labelByDate({ form, settings }: EditorPage): void {
  const button = form.querySelector("[value=publish]");
  const date = form.querySelector<HTMLInputElement>("[name=date]");
  if (button && date) button.textContent = date.value > settings.now ? "Schedule" : "Publish";
}

async function enhance(page: EditorPage): Promise<void> {
  const { form, settings, tell } = page;
  form.addEventListener("change", () => labelByDate(page));
  labelByDate(page);
  linkProblemsToLines(page);
  const storeCopy = await startAutosave(page).catch(() => async () => {});
  const picturesArrived = startPictures(page);
  const openPreview = startPreview(page);
  let isReady = false;

  /** What is typed while the form is on its way would be in neither the commit nor the next page. */
  function setBusy(isBusy: boolean): void {
    form.ariaBusy = isBusy ? "true" : null;
    for (const field of form.querySelectorAll<HTMLInputElement>("input, textarea")) field.readOnly = isBusy;
  }

  /** A failed request would replace the form with the browser's error page, so the connection is tried first. */
  async function submit(button: HTMLButtonElement): Promise<boolean> {
    const isComplete = await picturesArrived();
    await storeCopy();
    if (!isComplete) return false;
    const answer = await fetch(settings.pingUrl, { method: "HEAD", cache: "no-store" }).catch(() => undefined);
    if (!answer?.ok) {
      tell(OFFLINE);
      return false;
    }
    if (button.value === "preview") openPreview();
    isReady = true;
    form.requestSubmit(button);
    isReady = false;
    return button.value !== "preview";
  }

  form.addEventListener("submit", async (event) => {
    if (isReady) return;
    event.preventDefault();
    if (form.ariaBusy) return;
    setBusy(true);
    if (await submit(event.submitter as HTMLButtonElement)) setTimeout(setBusy, BUSY_MS, false);
    else setBusy(false);
  });
  addEventListener("pageshow", () => setBusy(false));
  form.addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit(form.querySelector<HTMLElement>("[value=save]") ?? form.querySelector("[value=draft]"));
  });
  form.classList.add("scripted");
}

forgetSavedCopy();
const form = document.querySelector<HTMLFormElement>("form[data-editor]");
if (form) await enhance(openPage(form));
