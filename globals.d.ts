// What Dash and dash-leaflet put on the page before our modules run, for `tsc`.

import type * as Leaflet from "leaflet";

declare global {
  const L: typeof Leaflet;
  const dash_clientside: { set_props(id: string, props: object): void };
  interface Window {
    Plotly?: object;
  }
}
