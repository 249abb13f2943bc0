// A stand-in for Grafana's page: its real UI and runtime packages around the built module.js.
import * as data from "@grafana/data";
import * as runtime from "@grafana/runtime";
import * as ui from "@grafana/ui";
import * as React from "react";
import { createRoot } from "react-dom/client";
import * as jsxRuntime from "react/jsx-runtime";
import * as rxjs from "rxjs";
import "systemjs/dist/system.js";
import "systemjs/dist/extras/amd.js";

const { createElement: h, useRef, useState } = React;

const SHARED = {
  "@grafana/data": data,
  "@grafana/runtime": runtime,
  "@grafana/ui": ui,
  react: React,
  "react/jsx-runtime": jsxRuntime,
  rxjs,
};

const [from, to] = ["2025-06-02T00:00Z", "2025-06-03T00:00Z"].map((text) => data.dateTime(text));
const range = { from, to, raw: { from, to } };
const theme = data.createTheme({ colors: { mode: "dark" } });

/** What tests read and set. */
const harness = (window.harness = { variables: { site: ["hamburg", "osaka"] } });

async function send({ url, method = "GET", params, data: body }) {
  const search = params ? `?${new URLSearchParams(params)}` : "";
  const response = await fetch(url + search, { method, body: body && JSON.stringify(body) });
  const result = {
    status: response.status,
    headers: response.headers,
    data: await response.json(),
  };
  if (!response.ok) throw result;
  return result;
}

runtime.setBackendSrv({ fetch: (request) => rxjs.from(send(request)) });
runtime.setTemplateSrv({
  getVariables: () => Object.keys(harness.variables).map((name) => ({ name, type: "custom" })),
  replace: (text, scopedVars, format) =>
    text.replace(/\$(\w+)/g, (whole, name) => {
      const value = scopedVars[name]?.value ?? harness.variables[name];
      return value === undefined ? whole : format(value);
    }),
});

harness.request = (targets, more) => ({
  targets,
  range,
  intervalMs: 600_000,
  maxDataPoints: 500,
  scopedVars: {},
  ...more,
});
harness.first = rxjs.firstValueFrom;

function Settings({ plugin, datasource }) {
  const [options, setOptions] = useState({ jsonData: {}, secureJsonFields: {} });
  const [health, setHealth] = useState();
  async function save() {
    const { data: saved } = await send({ url: "/save", method: "POST", data: options });
    setOptions(saved);
    setHealth(await datasource.testDatasource().catch((failure) => failure));
  }
  const severity = health?.status === "success" ? "success" : "error";
  return h(
    ui.Stack,
    { direction: "column", alignItems: "flex-start" },
    h(plugin.components.ConfigEditor, { options, onOptionsChange: setOptions }),
    health && h(ui.Alert, { severity, title: health.message, id: "health" }),
    h(ui.Button, { onClick: save }, "Save & test"),
  );
}

function Chart({ frames }) {
  const series = data.applyFieldOverrides({
    data: frames,
    fieldConfig: { defaults: { color: { mode: "palette-classic" } }, overrides: [] },
    fieldConfigRegistry: new data.FieldConfigOptionsRegistry(),
    replaceVariables: (text) => text,
    theme,
  });
  const fields = series.flatMap((frame) => frame.fields.slice(1));
  for (const [index, field] of fields.entries()) {
    field.config.color = { mode: "fixed", fixedColor: theme.visualization.palette[index] };
    field.config.custom = { drawStyle: "line", lineWidth: 1, showPoints: "never", spanNulls: true };
    field.display = data.getDisplayProcessor({ field, theme });
  }
  const legend = { showLegend: true, displayMode: "list", placement: "bottom", calcs: [] };
  const size = { width: 1150, height: 320 };
  return h(ui.TimeSeries, {
    ...size,
    frames: series,
    timeRange: range,
    timeZone: "utc",
    legend,
    structureRev: fields.length,
  });
}

function Panel({ plugin, datasource }) {
  const [query, setQuery] = useState({ refId: "A" });
  const [response, setResponse] = useState({ data: [] });
  const latest = useRef(query);
  Object.assign(harness, { query, setQuery, response });

  const onChange = (next) => setQuery((latest.current = Object.freeze(next)));
  async function onRunQuery() {
    const target = latest.current;
    if (!datasource.filterQuery(target)) return;
    const answer = await rxjs.firstValueFrom(datasource.query(harness.request([target])));
    if (target === latest.current) setResponse({ ...answer, key: target.sql });
  }
  const isDrawn = response.data[0]?.meta?.type === "timeseries-multi";
  return h(
    ui.Stack,
    { direction: "column", gap: 2 },
    h(
      "div",
      { id: "chart", key: response.key, style: { height: 320 } },
      isDrawn && h(Chart, { frames: response.data }),
    ),
    response.error && h(ui.Alert, { title: response.error.message }),
    h(plugin.components.QueryEditor, { datasource, query, onChange, onRunQuery }),
  );
}

async function main() {
  const imports = Object.fromEntries(Object.keys(SHARED).map((name) => [name, `app:${name}`]));
  System.addImportMap({ imports });
  for (const [name, module] of Object.entries(SHARED)) System.set(imports[name], module);
  const { plugin } = await System.import("/plugin/module.js");
  const meta = await (await fetch("/plugin/plugin.json")).json();
  const datasource = new plugin.DataSourceClass({
    id: 1,
    uid: "test",
    type: meta.id,
    meta,
    jsonData: {},
  });
  harness.datasource = datasource;

  const page = location.hash === "#settings" ? Settings : Panel;
  const content = [h(ui.GlobalStyles), h(page, { plugin, datasource }), h(ui.PortalContainer)];
  const root = createRoot(document.querySelector("main"));
  root.render(h(data.ThemeContext.Provider, { value: theme }, ...content));
}

main();
