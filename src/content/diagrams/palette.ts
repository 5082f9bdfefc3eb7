/** The light colour of each role. public/code/diagrams.css derives the same roles from the page's colours. */
export const PALETTE = {
  ink: "#22252a",
  line: "#6f7174",
  faint: "#d3d3d4",
  tint: "#f2f2f2",
  paper: "#ffffff",
  series0: "#3b78d8",
  series1: "#d9730d",
  series2: "#2f9461",
  series3: "#c8508c",
  series4: "#8a6bdc",
  series5: "#1794a5",
};

export type Role = keyof typeof PALETTE;

/** A chart's colours are readable on light and dark pages alike. */
export const seriesRole = (index: number) => `series${index % 6}` as Role;
