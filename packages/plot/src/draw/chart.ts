import { defaultDocument } from "#document";
import * as Plot from "@observablehq/plot";
import type { Layout } from "../layout/lay-out.js";
import type { Panel } from "../layout/panels.js";
import type { TimeAxis } from "../layout/time-axis.js";
import { DEFAULT_WIDTH, type PlotOptions } from "../options.js";
import { bandMark, lineMarks } from "./marks.js";
import { Sheet } from "./sheet.js";
import { printable, shortened } from "./text.js";
import { marginFor, ticksOf } from "./value-axis.js";

/** In Node, its `outerHTML` is a standalone SVG file. */
export interface Chart extends SVGSVGElement {
  /** As in Plot. All panels share `x`; `y` is that of the first. */
  scale(name: "x" | "y"): Plot.Scale | undefined;
}

type Drawing = ReturnType<typeof Plot.plot>;

const HEIGHTS = { alone: 300, amongOthers: 130, axis: 28 };
const MARGIN_LEFT = 60;
const MUTED = { "fill-opacity": 0.7 };

export function drawChart({ axis, panels, notes }: Layout, options: PlotOptions): Chart {
  const { title, subtitle, caption, width = DEFAULT_WIDTH } = options;
  const document = options.document ?? defaultDocument();
  const sheet = new Sheet(document, width);
  if (title) sheet.addText(title, { "font-size": 15, "font-weight": 600 });
  if (subtitle) sheet.addText(subtitle, MUTED);

  const names = [...new Set(panels.flatMap(({ lines }) => lines.map(({ name }) => name)))];
  const colorOf = palette(names, options.color);
  const isNamedByAxes = panels.every(
    ({ lines, measurements }) => lines.length === 1 && lines[0].name === measurements[0],
  );
  if (!isNamedByAxes && names.length > 0) {
    sheet.addLegend(names.map((name) => ({ name, color: colorOf(name) })));
  }

  const usual = panels.length === 1 ? HEIGHTS.alone : HEIGHTS.amongOthers * panels.length;
  const height = Math.max(((options.height ?? usual) - HEIGHTS.axis) / panels.length, 48);
  const drawAll = (marginLeft: number): Drawing[] =>
    panels.flatMap((panel, index) => {
      const isLast = index === panels.length - 1;
      const sized = {
        marginLeft,
        ...options,
        document,
        width,
        height: height + (isLast ? HEIGHTS.axis : 0),
      };
      return axis ? [drawPanel(panel, axis, isLast, colorOf, sized)] : [];
    });
  let drawings = drawAll(MARGIN_LEFT);
  const needed = Math.min(Math.max(...drawings.map(marginFor)), width / 2);
  if (needed > MARGIN_LEFT) drawings = drawAll(needed);
  for (const drawing of drawings) sheet.addPanel(drawing);

  for (const text of caption ? [...notes, caption] : notes) sheet.addText(text, MUTED);
  const measurements = panels.flatMap((panel) => panel.measurements).join(", ");
  const root = sheet.finish(title ?? (axis ? `${measurements} over time` : "An empty chart"));
  return Object.assign(root, { scale: (name: "x" | "y") => drawings.at(0)?.scale(name) });
}

function palette(domain: string[], given: PlotOptions["color"]): (name: string) => string {
  if (domain.length === 0) return () => "currentColor";
  const scale = Plot.scale({ color: { type: "categorical", domain, ...given } });
  return (name) => (scale.apply(name) as string | undefined) ?? "currentColor";
}

function drawPanel(
  panel: Panel,
  { domain, origin }: TimeAxis,
  isLast: boolean,
  colorOf: (name: string) => string,
  options: PlotOptions,
): Drawing {
  const { measurements, lines, bands } = panel;
  const { marks = [], x, y, color } = options;
  const time: Plot.PlotOptions["x"] = origin
    ? { type: "linear", label: `milliseconds after ${origin}` }
    : { type: "utc", label: null };
  const drawing = Plot.plot({
    ...{
      marginTop: 24,
      marginRight: 20,
      marginBottom: 6 + (isLast ? HEIGHTS.axis : 0),
      // Lines would run over the axes and the other panels.
      clip: x?.domain !== undefined || y?.domain !== undefined,
    },
    ...options,
    ...{ title: undefined, subtitle: undefined, caption: undefined, figure: false },
    x: { ...time, domain, grid: true, ...x, ...(isLast ? {} : { axis: null }) },
    y: {
      label: printable(shortened(measurements.join(", "), 100)),
      labelArrow: false,
      grid: true,
      nice: true,
      tickSpacing: 30,
      ...ticksOf(panel),
      ...y,
    },
    color: { ...color, legend: false },
    marks: [bands.map(bandMark), lines.map((line) => lineMarks(line, colorOf(line.name))), marks],
  });
  for (const element of drawing.querySelectorAll("path, circle")) roundPlaces(element);
  return drawing;
}

/** A tenth of a pixel is enough, and takes a third off the size. */
function roundPlaces(element: Element): void {
  for (const name of ["d", "cx", "cy"]) {
    const rounded = element
      .getAttribute(name)
      ?.replace(/\d+\.\d{2,}(?![\de])/g, (number) => String(Math.round(10 * Number(number)) / 10));
    if (rounded !== undefined) element.setAttribute(name, rounded);
  }
}
