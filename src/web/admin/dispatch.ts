import type { Request, Response } from "express";
import { hasEditor } from "../../content/settings/features.js";
import type { Key } from "../../keys/keyring.js";
import { HttpError, UserError } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import type { FeatureParts } from "../feature-parts.js";
import { type FileReceiver, queryOf, readFields } from "../http/form.js";
import type { Frame, Viewer } from "./frame.js";
import { isOwnWindow, isUnprotectedBrowser, NEEDS_HTTPS } from "./isolation.js";
import { type Answer, type Handlers, noSuchPage, type Page, type Visit } from "./section.js";
import { SECTIONS, type Section, textLimitOf } from "./sections.js";
import { signInPage } from "./sign-in-page.js";
import { createTokens } from "./tokens.js";

export const ADDRESS = /^\/-\/admin(?:\/([^/]*)(?:\/(.*))?)?$/s;
const NOT_SENT = "Nothing was changed yet, because this form came from another sign-in. Check it, and send it again.";

const isFormer = ({ path }: Request) => path === "/-/admin";

/** Finds a request's section, checks the key and the form's token, and calls the section's handlers. */
export function createDispatcher(parts: FeatureParts, { href }: Frame) {
  const { cache } = parts;
  const tokens = createTokens(parts);
  const opened = new Map(SECTIONS.map((section) => [section, once(async () => (await section.load()).open(parts))]));
  const handlersOf = (section: Section) => (opened.get(section) as () => Promise<Handlers>)();
  const available = () => cache.withLive(({ settings }) => SECTIONS.filter(({ isOn }) => isOn(settings)));

  /** With no name, it is the section that had this action or query in version 0.2, or else the key's first. */
  function sectionFor(name: string, key: Key | undefined, words: string[]): Section {
    const sections = available();
    const listed = sections.filter(({ title }) => title);
    const found = name
      ? sections.find((section) => section.name === name)
      : (words.flatMap((word) => sections.filter(({ formerly }) => formerly?.includes(word)))[0] ??
        listed.find(({ scope }) => key?.scopes.includes(scope)) ??
        listed[0]);
    if (found) return found;
    throw noSuchPage();
  }

  const visitOf = (request: Request, response: Response, key: Key): Visit => ({
    request,
    response,
    key,
    path: ADDRESS.exec(request.path)?.[2] ?? "",
    query: queryOf(request),
    token: tokens.of(key),
    href,
    isFormer: isFormer(request),
  });

  function refusal(request: Request, response: Response, { scope }: Section, key?: Key, form?: URLSearchParams): Page {
    const errand = { next: request.url, kept: form?.toString() };
    // Version 0.2 documented the browser's own dialog at this address.
    const asksBasic = isFormer(request) && !form && !cache.withLive(({ settings }) => hasEditor(settings));
    if (!key) return signInPage(request, response, { ...errand, status: 401, asksBasic });
    const problem = `The key ${key.name} lacks the ${scope} scope. Sign in with one that has it: inkhook key add NAME --scope ${scope}`;
    // This browser cannot use the form, and only a 401 makes it ask for another password.
    return signInPage(request, response, { ...errand, status: isUnprotectedBrowser(request) ? 401 : 403, problem });
  }

  return {
    available,

    /** `isKept` means that the form was sent before the visitor signed in. */
    async answer(
      request: Request,
      response: Response,
      viewer: Viewer,
      form?: URLSearchParams,
      isKept = false,
    ): Promise<Answer> {
      const { key } = viewer;
      const name = ADDRESS.exec(request.path)?.[1] ?? "";
      const section = sectionFor(name, key, [form?.get("do") ?? "", ...queryOf(request).keys()]);
      if (!key?.scopes.includes(section.scope)) {
        if (!isOwnWindow(request)) throw new HttpError(403, "Your sign-in has ended; save to sign in again");
        return refusal(request, response, section, key, form);
      }
      if (section.scope === "write" && isUnprotectedBrowser(request)) throw new HttpError(403, NEEDS_HTTPS);

      viewer.section = section.name;
      const handlers = await handlersOf(section);
      const visit = visitOf(request, response, key);
      async function again(status: number, problem: string): Promise<Answer> {
        const page = await (form && handlers.keep ? handlers.keep(visit, form) : handlers.get(visit));
        const typed = handlers.keep ? undefined : form?.get("text");
        if (page && "template" in page) return { ...page, status, problem, context: { typed, ...page.context } };
        return page && { ...page, notice: { text: problem } };
      }
      if (!form) return handlers.get(visit);
      if (isKept || !tokens.isGenuine(request, key, form)) {
        if (!isOwnWindow(request)) throw new HttpError(403, "This request did not come from the admin pages");
        return again(isKept ? 200 : 403, NOT_SENT);
      }
      try {
        if (!handlers.post) throw new UserError("this page has no form");
        return await handlers.post(visit, form);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        if (!isOwnWindow(request)) throw new HttpError(400, error.message);
        return again(400, `Nothing was changed: ${error.message}.`);
      }
    },

    /** The names of files that could not be taken are added to the form as `unsent`. */
    readForm(request: Request, response: Response, key: Key | undefined): Promise<URLSearchParams> {
      const section = available().find(({ name }) => name === ADDRESS.exec(request.path)?.[1]);
      const receive: FileReceiver["receive"] = async (file, form) => {
        if (section && key?.scopes.includes(section.scope) && tokens.isGenuine(request, key, form))
          await (await handlersOf(section)).receive?.(visitOf(request, response, key), file, form);
        else if (file.filename) form.append("unsent", file.filename);
      };
      return readFields(request, textLimitOf(section), { maxBytes: section?.limits?.whole, receive });
    },
  };
}

export type Dispatcher = ReturnType<typeof createDispatcher>;
