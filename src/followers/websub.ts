import { postForm } from "../remote/client.js";
import { outcomeOf } from "./outbox/dispatch.js";
import type { Sender, SenderParts } from "./outbox/senders.js";

/** WebSub leaves the ping to each hub. They all take PubSubHubbub's, though some read `hub.topic` for `hub.url`. */
export const createSender = ({ client }: SenderParts): Sender => ({
  async send({ delivery: { recipient: feed }, edition }) {
    const fields = { "hub.mode": "publish", "hub.url": feed, "hub.topic": feed };
    return outcomeOf(await postForm(client, edition.settings.feed.hub ?? "", fields));
  },
});
