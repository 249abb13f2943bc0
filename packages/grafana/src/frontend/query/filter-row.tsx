import { getTemplateSrv } from "@grafana/runtime";
import { InlineFieldRow } from "@grafana/ui";
import { type JSX, useCallback } from "react";
import type { TagFilter } from "../../model/query.js";
import type { DataSource } from "../data-source.js";
import { RemoveButton } from "../remove-button.js";
import { LABEL_WIDTH, MultiPicker, optionsOf, Picker } from "./pickers.js";

interface Props {
  readonly datasource: DataSource;
  readonly source: string;
  readonly tags: readonly string[];
  readonly filter: TagFilter;
  /** Given undefined to remove it. */
  readonly onChange: (filter: TagFilter | undefined) => void;
}

export function FilterRow({ datasource, source, tags, filter, onChange }: Props): JSX.Element {
  const findValues = useCallback(
    async (search: string) => {
      const variables = getTemplateSrv()
        .getVariables()
        .filter(({ type }) => type !== "adhoc")
        .map(({ name }) => `$${name}`);
      const values = await datasource.values(source, filter.column, search);
      return optionsOf([...variables.filter((name) => name.includes(search)), ...values]);
    },
    [datasource, source, filter.column],
  );
  return (
    <InlineFieldRow>
      <Picker
        label="Filter"
        labelWidth={LABEL_WIDTH}
        choices={tags}
        value={filter.column}
        onChange={(column) => {
          onChange({ ...filter, column, values: [] });
        }}
      />
      <Picker
        label="is"
        choices={["in", "not in"]}
        value={filter.operator}
        onChange={(operator) => {
          onChange({ ...filter, operator: operator as TagFilter["operator"] });
        }}
      />
      <MultiPicker
        key={filter.column}
        label="Values"
        placeholder="any"
        choices={findValues}
        value={filter.values}
        onChange={(values) => {
          onChange({ ...filter, values });
        }}
      />
      <RemoveButton
        what={`the filter on ${filter.column}`}
        onRemove={() => {
          onChange(undefined);
        }}
      />
    </InlineFieldRow>
  );
}
