/** The modules of src/ that run as a thread or a process of their own. The build bundles each into dist/NAME/main.js. */
export const ENTRY_POINTS = {
  indexer: "server/indexer-loader",
  renderer: "plan/render/thread",
  diagrams: "plan/render/diagram-process",
  pictures: "pages/files/picture-process",
  mentions: "replies/mentions/reader-thread",
  progress: "cli/progress-thread",
};

export type EntryPoint = keyof typeof ENTRY_POINTS;
