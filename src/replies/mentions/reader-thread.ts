import { parentPort } from "node:worker_threads";
import { connect } from "../../support/rpc.js";
import { readMention } from "./read-mention.js";

const methods = { readMention };
export type ReaderMethods = typeof methods;

connect(parentPort, methods);
