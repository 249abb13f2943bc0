import { nameMatcher, pathMatcher } from "../../base/text/path.js";
import { suggest } from "../../base/text/suggest.js";
import type { Settings } from "../read-settings.js";

/** The `devices` and `measurements` options as tests, which note the names that they are shown. */
export class Selection {
  readonly devices: Choice;
  readonly measurements: Choice;

  constructor(settings: Settings) {
    this.devices = new Choice("devices", pathMatcher, settings);
    this.measurements = new Choice("measurements", nameMatcher, settings);
  }
}

/** Enough to suggest from, without holding the names of a million devices. */
const MOST_PASSED_OVER = 10_000;

class Choice {
  private readonly option: "devices" | "measurements";
  private readonly matcher: typeof nameMatcher;
  private readonly settings: Settings;
  private readonly matches: ((name: string) => boolean) | undefined;
  private readonly chosen = new Set<string>();
  private readonly passedOver = new Set<string>();

  constructor(option: Choice["option"], matcher: typeof nameMatcher, settings: Settings) {
    const patterns = settings[option];
    this.option = option;
    this.matcher = matcher;
    this.settings = settings;
    this.matches = patterns && matcher(patterns);
  }

  get hasAll(): boolean {
    return !this.matches;
  }

  has(name: string): boolean {
    if (!this.matches) return true;
    const isChosen = this.matches(name);
    if (isChosen) this.chosen.add(name);
    else if (this.passedOver.size < MOST_PASSED_OVER) this.passedOver.add(name);
    return isChosen;
  }

  /** A misspelt name would otherwise look like an absence of data. */
  warnOfUnmatched(source: string): void {
    const { option, settings, chosen } = this;
    const names = [...chosen];
    const unmatched = (settings[option] ?? []).filter(
      (pattern) => !chosen.has(pattern) && !names.some(this.matcher([pattern])),
    );
    if (unmatched.length === 0) return;
    settings.warn(
      "NO_MATCH",
      `${source}: nothing matches ${unmatched.join(", ")} in \`${option}\`. ` +
        suggest(unmatched[0], [...this.passedOver, ...names]),
    );
  }
}
