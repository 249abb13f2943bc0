import { Stack, Text } from "@grafana/ui";
import type { JSX } from "react";
import type { AdHocFilter } from "../../model/query.js";
import { RemoveButton } from "../remove-button.js";

interface Props {
  readonly filters: readonly AdHocFilter[];
  readonly onRemove: () => void;
}

/** A query that is taken from a panel to Explore or an alert keeps the dashboard's filters. */
export function KeptFilters({ filters, onRemove }: Props): JSX.Element {
  const texts = filters.map(
    ({ key, operator, value, values }) => `${key} ${operator} ${values?.join(", ") ?? value}`,
  );
  return (
    <Stack alignItems="center">
      <Text color="secondary">{`Filters from the dashboard: ${texts.join("; ")}`}</Text>
      <RemoveButton what="the dashboard's filters" onRemove={onRemove} />
    </Stack>
  );
}
