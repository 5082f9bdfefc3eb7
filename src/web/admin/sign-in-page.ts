import type { Request, Response } from "express";
import { isBrowserWindow, isUnprotectedBrowser, NEEDS_HTTPS } from "./isolation.js";
import type { Page } from "./section.js";

export interface SignInRequest {
  status: number;
  /** Where the visitor was going. */
  next: string;
  /** The form that they were sending. */
  kept?: string;
  /** The secret of a link from `key add --qr` or `key link`, which replaces the key. */
  link?: string;
  problem?: string;
  /** Asks even a browser that can use the form for Basic authentication, which it answers with a dialog. */
  asksBasic?: boolean;
}

export function signInPage(request: Request, response: Response, asked: SignInRequest): Page {
  const { status, next, kept, link, problem, asksBasic } = asked;
  const scheme = isBrowserWindow(request) && !asksBasic ? "Bearer" : "Basic";
  if (status === 401) response.setHeader("WWW-Authenticate", `${scheme} realm="inkhook"`);
  return {
    template: "sign-in.njk",
    title: "Sign in",
    status,
    problem: problem ?? (isUnprotectedBrowser(request) ? NEEDS_HTTPS : undefined),
    context: { next, kept, link },
  };
}
