import { chromium } from "playwright-core";
import { findTool } from "./processes.js";

const CHROMIUM = {
  title: "Chromium",
  names: ["chromium", "chromium-browser", "google-chrome", "chrome"],
  setting: "TSFILE_CHROMIUM",
};

/** Starts the installed Chromium, headless and with its own background traffic turned off. */
export function launchChromium() {
  return chromium.launch({
    executablePath: findTool(CHROMIUM),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
