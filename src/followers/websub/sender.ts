import { postForm } from "../../remote/client.js";
import { outcomeOf, type Sender, type SenderParts } from "../sending.js";

/** WebSub does not specify the ping. All hubs accept PubSubHubbub's, but some read `hub.topic` instead of `hub.url`. */
export function createSender({ client }: SenderParts): Sender {
  return async ({ delivery, edition }) => {
    const fields = { "hub.mode": "publish", "hub.url": delivery.recipient, "hub.topic": delivery.recipient };
    return outcomeOf(await postForm(client, edition.settings.feed.hub ?? "", fields), delivery);
  };
}
