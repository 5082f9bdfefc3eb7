import { type Request, type Response, Router } from "express";
import { hasEditor } from "../../content/settings/features.js";
import { createSecrets } from "../../db/secrets.js";
import type { Key } from "../../keys/keyring.js";
import { HttpError, UserError } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import type { FeatureParts } from "../feature-parts.js";
import { type FileReceiver, queryOf, readFields } from "../http/form.js";
import { assetRoutes } from "./assets.js";
import { createFrame, type Viewer } from "./frame.js";
import { isBrowserWindow, isFromHere, isOwnWindow, isUnprotectedBrowser } from "./isolation.js";
import type { Answer, Handlers, Page, Visit } from "./section.js";
import { SECTIONS, type Section } from "./sections.js";
import { createSignIns } from "./sign-ins.js";

const MAX_TEXT_BYTES = 128 * 1024;
const TOKEN_PURPOSE = "admin form";
const ADDRESS = /^\/-\/admin(?:\/([^/]*)(?:\/(.*))?)?$/s;
const NEEDS_HTTPS =
  "This needs HTTPS and a browser from 2023 or later. Without them, a script on one of the blog's pages could act as you.";
const USED_LINK = "This link was used already, or is older than 15 minutes. Enter the key, or make another link.";
const NOT_SENT = "Nothing was changed yet, because this form came from another sign-in. Check it, and send it again.";

/** Where a visitor was going when they were asked to sign in. `kept` is the form that they were sending. */
interface Errand {
  next: string;
  kept?: string;
}

export function routes(parts: FeatureParts): Router {
  const { cache, guards, onAppDb } = parts;
  const secrets = onAppDb(createSecrets);
  const signIns = createSignIns(parts);
  const frame = createFrame(parts);
  const opened = new Map(SECTIONS.map((section) => [section, once(async () => (await section.load()).open(parts))]));
  const handlersOf = (section: Section) => (opened.get(section) as () => Promise<Handlers>)();
  const available = () => cache.withLive(({ settings }) => SECTIONS.filter(({ isOn }) => isOn(settings)));
  const isLocal = (request: Request) => cache.withLive(({ origin }) => isFromHere(request, origin));
  const isGenuine = (request: Request, key: Key, form: URLSearchParams) =>
    isLocal(request) && secrets.isSigned(TOKEN_PURPOSE, key.id, form.get("token") ?? "");

  /** With no name, it is the section that had this action or query in version 0.2, or else the key's first. */
  function sectionFor(name: string, key: Key | undefined, words: string[]): Section {
    const sections = available();
    const found = name
      ? sections.find((section) => section.name === name)
      : (words.flatMap((word) => sections.filter(({ formerly }) => formerly?.includes(word)))[0] ??
        sections.find(({ scope }) => key?.scopes.includes(scope)) ??
        sections[0]);
    if (found) return found;
    throw new HttpError(404, "There is no such admin page, or its feature is off in inkhook.toml");
  }

  function signInPage(request: Request, response: Response, status: number, errand: Errand, problem?: string): Page {
    // A browser answers Basic with a dialog. It still does at the address that version 0.2 documented.
    const isFormer = request.path === "/-/admin" && !cache.withLive(({ settings }) => hasEditor(settings));
    const scheme = request.method === "POST" || !isFormer ? isBrowserWindow(request) && "Bearer" : false;
    if (status === 401) response.setHeader("WWW-Authenticate", `${scheme || "Basic"} realm="inkhook"`);
    return { template: "sign-in.njk", title: "Sign in", status, problem, context: errand };
  }

  /** Answers a request for a section. `isKept` means that the form was sent before the visitor signed in. */
  async function answer(
    request: Request,
    response: Response,
    viewer: Viewer,
    form?: URLSearchParams,
    isKept = false,
  ): Promise<Answer> {
    const { key } = viewer;
    const [, name = "", path = ""] = ADDRESS.exec(request.path) ?? [];
    const query = queryOf(request);
    const section = sectionFor(name, key, [form?.get("do") ?? "", ...query.keys()]);
    const errand = { next: request.url, kept: form?.toString() };
    if (!key) return signInPage(request, response, 401, errand);
    if (!key.scopes.includes(section.scope)) {
      const fix = `Sign in with one that has it: inkhook key add NAME --scope ${section.scope}`;
      return signInPage(request, response, 403, errand, `The key ${key.name} lacks the ${section.scope} scope. ${fix}`);
    }
    if (section.scope === "write" && isUnprotectedBrowser(request)) throw new HttpError(403, NEEDS_HTTPS);

    viewer.section = section.name;
    const handlers = await handlersOf(section);
    const visit = visitOf(request, response, key, path);
    async function again(status: number, problem: string): Promise<Answer> {
      const page = await (form && handlers.keep ? handlers.keep(visit, form) : handlers.get(visit));
      const typed = handlers.keep ? undefined : form?.get("text");
      return page && "template" in page ? { ...page, status, problem, context: { ...page.context, typed } } : page;
    }
    if (!form) return handlers.get(visit);
    if (isKept || !isGenuine(request, key, form)) {
      if (!isOwnWindow(request)) throw new HttpError(403, "This request did not come from the admin pages");
      return again(isKept ? 200 : 403, NOT_SENT);
    }
    if (!handlers.post) throw new HttpError(405, "This page has no form", { Allow: "GET, HEAD" });
    try {
      return await handlers.post(visit, form);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (!isOwnWindow(request)) throw new HttpError(400, error.message);
      return again(400, `Nothing was changed: ${error.message}.`);
    }
  }

  const visitOf = (request: Request, response: Response, key: Key, path: string): Visit => ({
    request,
    response,
    key,
    path,
    query: queryOf(request),
    token: secrets.sign(TOKEN_PURPOSE, key.id),
    href: frame.href,
  });

  async function viewerOf(request: Request, response: Response): Promise<Viewer> {
    const visitor = await signIns.visitorOf(request, response);
    return visitor ? { ...visitor, token: secrets.sign(TOKEN_PURPOSE, visitor.key.id) } : {};
  }

  function readSectionForm(request: Request, response: Response, key: Key | undefined): Promise<URLSearchParams> {
    const [, name, path = ""] = ADDRESS.exec(request.path) ?? [];
    const section = available().find((one) => one.name === name);
    const receive: FileReceiver["receive"] = async (file, form) => {
      if (!section || !key?.scopes.includes(section.scope) || !isGenuine(request, key, form))
        return form.append("unsent", file.filename ?? "");
      await (await handlersOf(section)).receive?.(visitOf(request, response, key, path), file, form);
    };
    if (!key) guards.spend(request, "signIn");
    return readFields(request, section?.limits?.text ?? MAX_TEXT_BYTES, { maxBytes: section?.limits?.whole, receive });
  }

  async function signIn(request: Request, response: Response): Promise<void> {
    guards.spend(request, "signIn");
    const longest = Math.max(...SECTIONS.map(({ limits }) => limits?.text ?? MAX_TEXT_BYTES));
    const form = await readFields(request, 3 * longest + MAX_TEXT_BYTES);
    const next = /^\/-\/admin(?:[/?][!-~]*)?$/.exec(form.get("next") ?? "")?.[0] ?? "/-/admin/";
    const errand = {
      next: next.startsWith("/-/admin/sign-") ? "/-/admin/" : next,
      kept: form.get("kept") ?? undefined,
    };
    const refuse = (status: number, problem: string) =>
      frame.send(request, response, {}, signInPage(request, response, status, errand, problem));
    if (isUnprotectedBrowser(request)) return refuse(403, NEEDS_HTTPS);
    if (!isLocal(request)) return refuse(403, "This form came from another site. Enter your key here.");

    const link = form.get("link");
    const key = link ? signIns.keyOfLink(link) : await guards.identify(request, form.get("key") ?? "");
    if (!key)
      return refuse(401, link ? USED_LINK : "This key is not valid. Check it, or make another with `inkhook key add`.");
    if (!available().some(({ scope }) => key.scopes.includes(scope))) {
      const scopes = [...new Set(available().map(({ scope }) => scope))];
      const fix = `Make one with: inkhook key add NAME --scope ${scopes.join(",")}`;
      return refuse(403, `The key ${key.name} lacks the ${scopes.join(" or ")} scope. ${fix}`);
    }
    signIns.begin(request, response, key);
    if (!errand.kept) return frame.send(request, response, {}, { seeOther: cache.base() + errand.next });
    request.url = errand.next;
    const viewer = { key, hasCookie: true, token: secrets.sign(TOKEN_PURPOSE, key.id) };
    frame.send(
      request,
      response,
      viewer,
      await answer(request, response, viewer, new URLSearchParams(errand.kept), true),
    );
  }

  /** A scanner or a chat app may fetch the link first, so only a browser's own window uses it up. */
  async function openLink(request: Request, response: Response): Promise<Answer> {
    const link = queryOf(request).get("link");
    const home = { next: "/-/admin/" };
    if (!link) return signInPage(request, response, 200, home);
    guards.spend(request, "signIn");
    if (!isBrowserWindow(request) || request.method === "HEAD" || request.headers["sec-purpose"])
      return { ...signInPage(request, response, 200, home), context: { ...home, link } };
    const key = signIns.keyOfLink(link);
    if (key) signIns.begin(request, response, key);
    else if (!(await signIns.visitorOf(request, response))) return signInPage(request, response, 401, home, USED_LINK);
    return { seeOther: frame.href(""), notice: key && { text: `You are signed in as ${key.name}.` } };
  }

  return Router({ caseSensitive: true })
    .use(assetRoutes(parts))
    .use((request, _, next) => {
      const needsWindow = request.method !== "POST" || request.path.startsWith("/-/admin/sign-");
      if (needsWindow && !isOwnWindow(request)) throw new HttpError(403, "Open this address in a window of its own");
      next();
    })
    .get("/-/admin/sign-in", async (request, response) =>
      frame.send(request, response, {}, await openLink(request, response)),
    )
    .post("/-/admin/sign-in", signIn)
    .post("/-/admin/sign-out", async (request, response) => {
      const { key } = await viewerOf(request, response);
      const form = await readFields(request, MAX_TEXT_BYTES);
      if (key && !isGenuine(request, key, form)) throw new HttpError(403, "Use the admin pages' button to sign out");
      signIns.end(request, response);
      frame.send(request, response, {}, { seeOther: frame.href("sign-in"), notice: { text: "You are signed out." } });
    })
    .get(ADDRESS, async (request, response) => {
      const viewer = await viewerOf(request, response);
      frame.send(request, response, viewer, await answer(request, response, viewer));
    })
    .post(ADDRESS, async (request, response) => {
      const viewer = await viewerOf(request, response);
      const form = await readSectionForm(request, response, viewer.key);
      if (!viewer.key && !isOwnWindow(request))
        throw new HttpError(403, "Your sign-in has ended; save to sign in again");
      frame.send(request, response, viewer, await answer(request, response, viewer, form));
    });
}
