import type { Route } from "../route.js";
import { diagramPath } from "./markup.js";

/** A diagram as a PNG. It exists only while an entry that this edition shows has that diagram. */
export const diagramRoute: Route = {
  // Drawing has a rate limit of its own.
  cost: "none",
  paths: ({ catalog }) => catalog.drawings.shownKeys().map(diagramPath),
  find({ edition: { catalog }, path }) {
    const key = /^\/-\/diagram\/([\w-]+)\.png$/.exec(path)?.[1];
    const drawing = key && catalog.drawings.isShown(key) && catalog.drawings.find(key);
    return drawing ? () => ({ is: "card", card: { drawing } }) : undefined;
  },
};
