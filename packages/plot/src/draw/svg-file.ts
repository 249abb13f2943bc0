/** A chart as a file, which has no page behind it, and whose viewers may be dark. */
export function svgFileOf(chart: Element): string {
  const style = chart.getAttribute("style") ?? "";
  chart.setAttribute("style", "background: white; color: #1b1e23");
  const text = chart.outerHTML;
  chart.setAttribute("style", style);
  return text;
}
