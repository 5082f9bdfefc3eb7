/** In the order of their codes, whose bits stand for red, green and blue. */
const COLOURS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"] as const;
type Colour = (typeof COLOURS)[number] | "grey";

export interface TerminalStyle {
  colour?: Colour;
  background?: Colour;
  bold?: boolean;
  dim?: boolean;
  italic?: boolean;
  underline?: boolean;
  inverse?: boolean;
}

const CHANGES: Record<number, TerminalStyle> = {
  1: { bold: true },
  2: { dim: true },
  3: { italic: true },
  4: { underline: true },
  7: { inverse: true },
  21: { underline: true },
  22: { bold: false, dim: false },
  23: { italic: false },
  24: { underline: false },
  27: { inverse: false },
  39: { colour: undefined },
  49: { background: undefined },
};

/** Matches by hue, so that the theme can choose a shade that is legible on its background. */
function nearestColour([red = 0, green = 0, blue = 0]: number[]): Colour | undefined {
  const max = Math.max(red, green, blue);
  const min = Math.min(red, green, blue);
  if (max - min < 32) return max < 64 ? "black" : max < 192 ? "grey" : "white";
  const isLit = (channel: number) => Number(channel >= (max + min) / 2);
  return COLOURS[isLit(red) + 2 * isLit(green) + 4 * isLit(blue)];
}

/** xterm's 256: eight colours, their bright forms, a cube of six levels, and a ramp of greys. */
function paletteColour(index: number): Colour | undefined {
  if (index < 16) return index === 8 ? "grey" : COLOURS[index % 8];
  if (index >= 232) return nearestColour(Array(3).fill(8 + 10 * (index - 232)));
  const levels = [36, 6, 1].map((step) => Math.floor((index - 16) / step) % 6);
  return nearestColour(levels.map((level) => level && 55 + 40 * level));
}

function changeFor(code: number, values: number[]): TerminalStyle | undefined {
  if (code === 38 || code === 48) {
    const colour = values[0] === 5 ? paletteColour(values[1] ?? 0) : nearestColour(values.slice(-3));
    return code === 38 ? { colour } : { background: colour };
  }
  if (code === 4 && values[0] === 0) return { underline: false };
  if (code in CHANGES || code % 10 > 7) return CHANGES[code];
  const colour = paletteColour((code % 10) + (code >= 90 ? 8 : 0));
  const tens = Math.floor(code / 10);
  return tens === 3 || tens === 9 ? { colour } : tens === 4 || tens === 10 ? { background: colour } : undefined;
}

/** Applies the parameters of one "select graphic rendition" sequence (ECMA-48, 8.3.117). */
export function restyle(before: TerminalStyle, parameters: string): TerminalStyle {
  let style = before;
  const parts = parameters.split(";");
  for (let at = 0; at < parts.length; at += 1) {
    const [code = 0, ...values] = (parts[at] ?? "").split(":").map(Number);
    // A colour's values follow it after colons, or more often as parameters of their own. 58 colours an underline.
    if ([38, 48, 58].includes(code) && values.length === 0) {
      const count = Number(parts[at + 1]) === 5 ? 2 : 4;
      values.push(...parts.slice(at + 1, at + 1 + count).map(Number));
      at += count;
    }
    style = code === 0 ? {} : { ...style, ...changeFor(code, values) };
  }
  return style;
}

/** Returns the theme's classes. The theme has no grey, so grey text is dim and a grey background is omitted. */
export function classesOf(style: TerminalStyle): string {
  const { colour, background } = style.inverse
    ? { colour: style.background ?? "black", background: style.colour ?? "white" }
    : style;
  const names = [
    colour !== "grey" && colour,
    background && background !== "grey" && `bg-${background}`,
    style.bold && "bold",
    (style.dim || colour === "grey") && "dim",
    style.italic && "italic",
    style.underline && "underline",
  ];
  return names.flatMap((name) => (name ? `ansi-${name}` : [])).join(" ");
}
