import { IncomingMessage, ServerResponse } from "node:http";
import express, { type Express } from "express";

/**
 * Express changes the prototype of each request and response, which permanently slows all of node:http, even for cached
 * pages. These classes start with Express's prototypes, so that there is nothing to change.
 */
export class ExpressRequest extends IncomingMessage {}
export class ExpressResponse extends ServerResponse {}

Object.setPrototypeOf(ExpressRequest.prototype, express.request);
Object.setPrototypeOf(ExpressResponse.prototype, express.response);

/** The app as a listener for a server that makes the classes above. */
export function listenerOf(app: Express): (request: IncomingMessage, response: ServerResponse) => void {
  Object.assign(app, { request: ExpressRequest.prototype, response: ExpressResponse.prototype });
  return (request, response) => app(Object.assign(request, { app }), Object.assign(response, { app }));
}
