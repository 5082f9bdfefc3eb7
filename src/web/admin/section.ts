import type { Request, Response } from "express";
import type { Key } from "../../keys/keyring.js";
import type { Part } from "../../paste/multipart.js";
import { HttpError } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";

/** One request from a visitor who may use the section. */
export interface Visit {
  request: Request;
  response: Response;
  key: Key;
  /** What follows the section's name and a slash, still encoded. */
  path: string;
  query: URLSearchParams;
  /** Every form sends this as its first field, `token`. */
  token: string;
  /** The address of an admin page, such as `href("replies?show=approved")`. */
  href(page: string): string;
  /** The request is for `/-/admin` itself, where scripts expect the statuses of version 0.2. */
  isFormer: boolean;
}

/** Tells the visitor what an action did. */
export interface Notice {
  text: string;
  details?: string[];
  link?: { text: string; href: string };
  /** The index of the row that it is shown above, on a page that has `rows`. By default it is at the top. */
  row?: number;
}

export interface Page {
  /** A file in views/admin/ that extends admin/layout.njk. It also gets `token`, `href` and the page's address, `here`. */
  template: string;
  title: string;
  context?: object;
  status?: number;
  /** Why the action failed. */
  problem?: string;
  /** A module of src/browser/ that the page runs. */
  script?: string;
  /** Other origins that the page's form may be redirected to. */
  formTargets?: string[];
  /** The length of the page's list. Its template includes admin/notice.njk above the row at `noticeRow`. */
  rows?: number;
}

/** Undefined means that the handler has written the response itself. */
export type Answer = Page | { seeOther: string; notice?: Notice } | undefined;

export interface Handlers {
  get(visit: Visit): Answer | Promise<Answer>;
  /** The form's token has been checked. A `UserError` shows the page again, with its message. */
  post?(visit: Visit, form: URLSearchParams): Answer | Promise<Answer>;
  /** Shows a form again without acting on it, because its sign-in had ended or its token was wrong. */
  keep?(visit: Visit, form: URLSearchParams): Answer | Promise<Answer>;
  /** Takes a file of a form whose token has been checked. It may add fields to the form. */
  receive?(visit: Visit, file: Part, form: URLSearchParams): Promise<void>;
}

export interface SectionModule {
  open(parts: FeatureParts): Handlers;
}

export const noSuchPage = () =>
  new HttpError(404, "There is no such admin page, or its feature is off in inkhook.toml");
