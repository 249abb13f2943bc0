import { plot as draw, type PlotData, type PlotOptions } from "@tsfile-js/plot";
import { svgFileOf } from "@tsfile-js/plot/internal";
import { NO_MATH } from "./display/html.js";
import { display } from "./kernel/jupyter.js";

/** Shows a chart of the time series in a DataFrame or table. */
export async function plot(data: PlotData, options?: PlotOptions): Promise<void> {
  const chart = await draw(data, options);
  // Inline, it takes the theme's colour. The image is for viewers that strip SVG from HTML.
  const html = `<div class="${NO_MATH}">${chart.outerHTML}</div>`;
  display({
    "text/plain": `[Chart: ${chart.getAttribute("aria-label") ?? ""}]`,
    "text/html": html,
    "image/svg+xml": svgFileOf(chart),
  });
}
