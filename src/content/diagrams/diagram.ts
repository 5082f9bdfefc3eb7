import { fingerprint } from "../../support/hash.js";

/** Raise this, and RENDERER_VERSION, when the same source would be drawn differently. */
const DRAWING_VERSION = 1;

export interface Diagram {
  language: "mermaid" | "dot";
  source: string;
}

export interface Drawing {
  /** The elements inside the `<svg>`. Their attributes hold the light colours. */
  content: string;
  viewBox: string;
  /** The size to show it at, in CSS pixels. */
  width: number;
  height: number;
  /** The author chose some of its colours, so the others cannot follow the page's. */
  hasOwnColours: boolean;
  labels: string[];
  title?: string;
  description?: string;
}

/** A diagram may have both, if a part of it was left out. `line` is counted from 1 in its source. */
export interface Outcome {
  drawing?: Drawing;
  problem?: { line: number; message: string };
}

/** Every id in a drawing begins with this. A page numbers its diagrams, to keep their ids apart. */
export const ID_PREFIX = "diagram-0-";

const LANGUAGES = new Map<string, Diagram["language"]>([
  ["mermaid", "mermaid"],
  ["dot", "dot"],
  ["graphviz", "dot"],
]);

export const diagramLanguage = (name: string) => LANGUAGES.get(name.toLowerCase());

export const diagramKey = ({ language, source }: Diagram): string =>
  fingerprint(`${DRAWING_VERSION} ${language} ${source}`);
