import { createEditor, type Editor } from "../editor/editor.js";
import type { FeatureParts } from "./feature-parts.js";

const editors = new WeakMap<FeatureParts["cache"], Editor>();

/** The form and Micropub share one editor, so that their saves wait for each other. */
export function editorOf(parts: FeatureParts): Editor {
  const { live } = parts.cache;
  const editor = editors.get(parts.cache) ?? createEditor({ ...parts, live });
  editors.set(parts.cache, editor);
  return editor;
}
