/** What the server tells the script about a form. */
export interface FormSettings {
  /** Encrypts the copy in the browser's storage. */
  key: string;
  slot: string;
  /** The form is the server's answer to a save, so it already has what was typed. */
  isAnswer: boolean;
  pictureSyntax: "markdown" | "rst" | "html";
  maxUpload: number;
  uploadUrl: string;
  pingUrl: string;
  /** The time in the site's zone, as the date field has it. */
  now: string;
}

export interface EditorPage {
  form: HTMLFormElement;
  text: HTMLTextAreaElement;
  settings: FormSettings;
  /** Replaces the message above the text. */
  tell(...content: (string | Node)[]): void;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (string | Node)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function openPage(form: HTMLFormElement): EditorPage {
  const told = form.querySelector(".told") as HTMLElement;
  return {
    form,
    text: form.querySelector("textarea") as HTMLTextAreaElement,
    settings: JSON.parse(form.dataset.editor ?? ""),
    tell(...content) {
      told.replaceChildren(...(content.length > 0 ? [element("p", {}, ...content)] : []));
      if (content.length > 0) told.scrollIntoView({ block: "nearest" });
    },
  };
}
