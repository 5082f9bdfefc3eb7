import { postForm } from "../../remote/client.js";
import { outcomeOf, type Sender, type SenderParts } from "../sending.js";

/** WebSub leaves the ping to each hub. They all take PubSubHubbub's, though some read `hub.topic` for `hub.url`. */
export function createSender({ client }: SenderParts): Sender {
  return async ({ delivery, edition }) => {
    const fields = { "hub.mode": "publish", "hub.url": delivery.recipient, "hub.topic": delivery.recipient };
    return outcomeOf(await postForm(client, edition.settings.feed.hub ?? "", fields), delivery);
  };
}
