import { Button } from "@grafana/ui";
import type { JSX } from "react";

interface Props {
  /** What it removes, since a screen reader would find only a row of equal buttons. */
  readonly what: string;
  readonly onRemove: () => void;
}

export function RemoveButton({ what, onRemove }: Props): JSX.Element {
  return (
    <Button variant="secondary" fill="text" aria-label={`Remove ${what}`} onClick={onRemove}>
      Remove
    </Button>
  );
}
