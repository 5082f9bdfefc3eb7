import { request as httpRequest, type OutgoingHttpHeaders } from "node:http";
import { request as httpsRequest } from "node:https";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { codeOf, messageOf, UserError } from "../support/errors.js";
import { printable, shorten } from "../support/text.js";

export interface Account {
  url: string;
  key: string;
}

export interface Sending {
  body: Readable;
  /** Null for a pipe. */
  size: number | null;
  originalName: string | null;
  name?: string;
  expires?: string;
  once?: boolean;
  replace?: boolean;
}

/** Node writes header values as Latin-1, so this puts their UTF-8 bytes on the wire, as curl does. */
const asHeader = (value: string) => Buffer.from(value).toString("latin1");

export function createPasteClient({ url, key }: Account) {
  const endpoint = `${url.replace(/(?:\/paste)?\/*$/, "")}/paste`;

  function call(
    method: string,
    path: string,
    headers: OutgoingHttpHeaders = {},
    body?: Readable,
  ): Promise<{ text: string; hasNext: boolean }> {
    return new Promise((resolve, reject) => {
      const send = endpoint.startsWith("https:") ? httpsRequest : httpRequest;
      const request = send(
        endpoint + path,
        { method, agent: false, headers: { authorization: `Bearer ${key}`, connection: "keep-alive", ...headers } },
        (response) => {
          text(response).then((answer) => {
            request.destroy();
            body?.destroy();
            const {
              statusCode: status = 0,
              headers: { location, link = "" },
            } = response;
            if (status === 200) return resolve({ text: answer, hasNext: link.includes('rel="next"') });
            const cause = location ? `it redirects to ${location}; use that address` : shorten(answer.trim(), 200);
            reject(new UserError(`${endpoint} answered ${status}: ${printable(cause)}`));
          }, reject);
        },
      );
      request.on("error", (error) =>
        reject(new UserError(`${endpoint} cannot be reached (${codeOf(error) || messageOf(error)}); check the URL`)),
      );
      if (!body) return void request.end();
      body.on("error", (error) => reject(new UserError(`the file cannot be read: ${messageOf(error)}`))).pipe(request);
    });
  }

  return {
    async upload({ body, size, originalName, name, expires, once, replace }: Sending): Promise<string> {
      const headers = {
        ...(size !== null && { "content-length": size }),
        ...(name && { filename: asHeader(name) }),
        ...(expires && { expire: asHeader(expires) }),
        ...(once && { oneshot: "true" }),
        ...(replace && { replace: "true" }),
      };
      return (await call("PUT", `/${encodeURIComponent(originalName ?? "")}`, headers, body)).text;
    },

    async *list(): AsyncGenerator<string> {
      for (let page = 1, hasNext = true; hasNext; page += 1) {
        const answer = await call("GET", `?page=${page}`);
        hasNext = answer.hasNext;
        yield answer.text;
      }
    },

    async remove(name: string): Promise<string> {
      const encoded = /^https?:\/\/.*\/paste\/([^/?#]+)/.exec(name)?.[1] ?? encodeURIComponent(name);
      return (await call("DELETE", `/${encoded}`)).text;
    },
  };
}
