import type { SectionModule } from "./section.js";

export const open: SectionModule["open"] = () => ({ get: () => ({ template: "layout.njk", title: "" }) });
