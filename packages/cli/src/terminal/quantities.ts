const BYTE_UNITS = ["KiB", "MiB", "GiB", "TiB"];

/** `1,234,567`, without the cost of loading locale data. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 row`, `2 rows`. */
export function countOf(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

export function formatBytes(bytes: number): string {
  let text = `${bytes} B`;
  let size = bytes;
  for (const unit of BYTE_UNITS) {
    if (size < 1024) break;
    size /= 1024;
    text = `${size.toFixed(1)} ${unit}`;
  }
  return text;
}
