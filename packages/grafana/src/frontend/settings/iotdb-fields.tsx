import type { DataSourcePluginOptionsEditorProps } from "@grafana/data";
import { Field, SecretInput, Stack, Switch } from "@grafana/ui";
import { type JSX, useId } from "react";
import type { Secrets } from "../../model/settings.js";
import type { DataSourceSettings } from "../types.js";
import { TextField } from "./text-field.js";

export type SettingsProps = DataSourcePluginOptionsEditorProps<DataSourceSettings, Secrets>;

export function IoTDBFields({ options, onOptionsChange }: SettingsProps): JSX.Element {
  const id = useId();
  const { jsonData, secureJsonData, secureJsonFields } = options;
  const { iotdb = {} } = jsonData;
  const setter = (key: keyof typeof iotdb) => (value: unknown) => {
    onOptionsChange({ ...options, jsonData: { ...jsonData, iotdb: { ...iotdb, [key]: value } } });
  };
  const setPassword = (password: string): void => {
    onOptionsChange({
      ...options,
      secureJsonFields: { ...secureJsonFields, password: false },
      secureJsonData: { ...secureJsonData, password },
    });
  };

  return (
    <Stack wrap="wrap">
      <TextField
        label="Servers"
        placeholder="host:6667, other:6667"
        width={30}
        value={[iotdb.urls ?? []].flat().join(",")}
        onChange={(text) => {
          setter("urls")(text?.split(","));
        }}
      />
      <TextField
        label="Database"
        placeholder="factory"
        value={iotdb.database}
        onChange={setter("database")}
      />
      <TextField
        label="User"
        placeholder="root"
        value={iotdb.username}
        onChange={setter("username")}
      />
      <Field label="Password">
        <SecretInput
          id={`${id}password`}
          width={20}
          autoComplete="new-password"
          isConfigured={secureJsonFields.password}
          value={secureJsonData?.password ?? ""}
          onChange={({ currentTarget }) => {
            setPassword(currentTarget.value);
          }}
          onReset={() => {
            setPassword("");
          }}
        />
      </Field>
      <Field label="TLS">
        <Switch
          id={`${id}tls`}
          value={iotdb.tls ?? false}
          onChange={({ currentTarget }) => {
            setter("tls")(currentTarget.checked);
          }}
        />
      </Field>
    </Stack>
  );
}
