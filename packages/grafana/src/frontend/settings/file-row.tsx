import { Combobox, Field, Stack } from "@grafana/ui";
import { type JSX, useId } from "react";
import type { FileSettings } from "../../model/settings.js";
import { optionsOf } from "../query/pickers.js";
import { RemoveButton } from "../remove-button.js";
import { TextField } from "./text-field.js";

const AUTO = "auto";

interface Props {
  readonly file: FileSettings;
  /** Given undefined to remove it. */
  readonly onChange: (file: FileSettings | undefined) => void;
}

/** Options that have no field here, such as provisioned ones, are kept. */
export function FileRow({ file, onChange }: Props): JSX.Element {
  const id = useId();
  const setter = (key: keyof FileSettings) => (value: string | undefined) => {
    onChange({ ...file, [key]: value });
  };
  const choice = (label: string, key: "form" | "timePrecision", choices: string[]): JSX.Element => (
    <Field label={label}>
      <Combobox
        id={id + key}
        width={key === "form" ? 17 : 10}
        options={optionsOf(choices)}
        value={file[key] ?? choices[0]}
        onChange={({ value }) => {
          setter(key)(value === AUTO ? undefined : value);
        }}
      />
    </Field>
  );

  return (
    <Stack alignItems="center" wrap="wrap">
      <TextField
        label="Name"
        placeholder="plant"
        width={16}
        value={file.name}
        onChange={setter("name")}
      />
      <TextField
        label="Path"
        placeholder="/data/plant"
        width={44}
        value={file.path}
        onChange={setter("path")}
      />
      {choice("Form", "form", [AUTO, "table", "narrow", "wide", "delta-object"])}
      <TextField
        label="Table"
        placeholder="the only one"
        width={16}
        value={file.table}
        onChange={setter("table")}
      />
      {choice("Time unit", "timePrecision", ["ms", "us", "ns"])}
      <RemoveButton
        what={`the file ${file.name}`}
        onRemove={() => {
          onChange(undefined);
        }}
      />
    </Stack>
  );
}
