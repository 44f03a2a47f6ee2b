// Plotly's traces and layout for each kind of chart. `room` is the space that the page gives it.

const BAND_COLOUR = "rgba(0, 114, 178, 0.2)";
const ROW_GREY = "#a9afb6";
const DIVERGING = [[0, "#2166ac"], [0.25, "#92c5de"], [0.5, "#f7f7f7"], [0.75, "#f4a582"], [1, "#b2182b"]];
const SEQUENTIAL = [[0, "#eef5fb"], [0.5, "#6baed6"], [1, "#08407f"]];

const shown = (items) => items.filter((item) => !item.hidden);

// The values of a series, with their tooltips.
function described(spec, series) {
  return {
    name: plain(series.name),
    customdata: series.values.map((value) => `${wrapped(series.name)}: <b>${figureText(value, spec.digits)}</b>`),
    hovertemplate: "%{customdata}<extra></extra>",
  };
}

function lineTrace(spec, series, room) {
  const { values } = series;
  const isAlone = (row) => (values[row - 1] ?? null) === null && (values[row + 1] ?? null) === null;
  const hasMarkers = series.points || values.some((value, row) => value !== null && isAlone(row));
  return {
    ...described(spec, series),
    type: "scatter",
    x: coordinates(spec.x),
    y: values,
    mode: series.points ? "markers" : hasMarkers ? "lines+markers" : "lines",
    marker: { color: series.colour, size: series.points ? 8 : values.map((_, row) => 6 * isAlone(row)), opacity: 1, line: { width: 0 } },
    line: { color: series.colour, width: (series.leads ? 2.4 : 1.6) * room.scale, dash: series.dashed ? "4px,3px" : "solid" },
  };
}

// One closed shape for each unbroken run of rows; a run of one row is drawn as a bar.
function bandTraces(spec, band) {
  const at = coordinates(spec.x);
  const runs = [[]];
  at.forEach((_, row) => (band.lower[row] === null || band.upper[row] === null ? runs.push([]) : runs.at(-1).push(row)));
  const shapes = runs.filter((run) => run.length).map((run) => ({
    type: "scatter",
    x: [...run, ...run.toReversed()].map((row) => at[row]),
    y: [...run.map((row) => band.lower[row]), ...run.toReversed().map((row) => band.upper[row])],
    mode: "lines",
    line: { width: run.length > 1 ? 0 : 10, color: BAND_COLOUR },
    fill: "toself",
    fillcolor: BAND_COLOUR,
    hoverinfo: "skip",
  }));
  const edges = (row) => [band.lower[row], band.upper[row]].map((edge) => figureText(edge, spec.digits)).join(" … ");
  const tooltips = {
    type: "scatter",
    x: at,
    y: band.upper,
    mode: "lines",
    line: { width: 0 },
    customdata: at.map((_, row) => `${wrapped(band.name)}: ${edges(row)}`),
    hovertemplate: "%{customdata}<extra></extra>",
  };
  return [...shapes, tooltips];
}

function rules(spec, view) {
  const line = { color: SOFT, width: 1, dash: "2px,3px" };
  const label = { showarrow: false, bgcolor: "rgba(255, 255, 255, 0.7)", borderpad: 1 };
  const [first, last] = view.map((row) => positions(spec.x)[row]);
  const share = (at) => ((isTime(spec.x) ? Date.parse(at) : at) - first) / (last - first);
  const marks = spec.marks.filter(([at]) => share(at) >= 0 && share(at) <= 1).map(([at, text]) => [at, plain(text)]);
  const side = (at) => (share(at) > 0.7 ? "right" : "left");
  return {
    shapes: [
      ...marks.map(([at]) => ({ type: "line", x0: at, x1: at, yref: "paper", y0: 0, y1: 1, line })),
      ...spec.levels.map(([at]) => ({ type: "line", xref: "paper", x0: 0, x1: 1, y0: at, y1: at, line })),
    ],
    annotations: [
      ...marks.map(([at, text], i) => ({ ...label, text, x: at, xanchor: side(at), yref: "paper", y: 1, yanchor: "top", yshift: -15 * (i % 3) })),
      ...spec.levels.map(([at, text]) => ({ ...label, text: plain(text), xref: "paper", x: 0, xanchor: "left", y: at, yanchor: "bottom" })),
    ].filter((annotation) => annotation.text),
  };
}

function linesFigure(spec, view, room) {
  const [series, bands] = [shown(spec.series), shown(spec.bands)];
  const columns = [...series.map((one) => one.values), ...bands.flatMap((band) => [band.lower, band.upper])];
  const values = [...columns.flatMap((column) => inView(column, view)), ...spec.levels.map(([at]) => at)];
  const xaxis = rowAxis(spec.x, view, room, spec.x.scale === "text" ? 0.5 : 0);
  const depth = (one) => (one.points ? 2 : one.leads - one.reference);
  const traces = series.toSorted((a, b) => depth(a) - depth(b)).map((one) => lineTrace(spec, one, room));
  return {
    data: [...bands.flatMap((band) => bandTraces(spec, band)), ...traces],
    layout: { xaxis, yaxis: valueAxis(values), hovermode: "x unified", legend: { traceorder: "reversed" }, ...rules(spec, view) },
  };
}

function barTrace(spec, series) {
  const [along, across] = spec.horizontal ? ["y", "x"] : ["x", "y"];
  const trace = { ...described(spec, series), [along]: coordinates(spec.x), [across]: series.values };
  if (spec.x.scale === "text") {
    trace.customdata = trace.customdata.map((text, row) => `${wrapped(spec.x.values[row])}<br>${text}`);
  }
  if (series.points) {
    const marker = { color: INK, size: 8, symbol: "diamond", line: { color: "#fff", width: 1 } };
    return { ...trace, type: "scatter", mode: "markers", marker };
  }
  const color = series.values.map((_, row) => (spec.grey_rows.includes(row) ? ROW_GREY : series.colour));
  const marker = { color, pattern: { shape: series.dashed && !series.reference ? "/" : "" } };
  return { ...trace, type: "bar", orientation: spec.horizontal ? "h" : "v", marker };
}

function barEnds(spec, series) {
  const bars = series.filter((one) => !one.points);
  const stack = (clip) => spec.x.values.map((_, row) => bars.reduce((sum, one) => sum + clip(0, one.values[row]), 0));
  return [...series.map((one) => one.values), ...(spec.stacked ? [stack(Math.min), stack(Math.max)] : [])];
}

function barsFigure(spec, view, room) {
  const series = shown(spec.series);
  const values = [0, ...barEnds(spec, series).flatMap((column) => inView(column, view))];
  const data = series.map((one) => barTrace(spec, one));
  const hovermode = spec.x.scale === "text" ? "closest" : "x unified";
  const layout = { barmode: spec.stacked ? "relative" : "group", bargap: 0.22, hovermode };
  if (!spec.horizontal) {
    return { data, layout: { ...layout, xaxis: rowAxis(spec.x, view, room, 0.6), yaxis: valueAxis(values) } };
  }
  const isLabelled = data.length === 1;
  if (isLabelled) {
    const text = series[0].values.map((value) => figureText(value, spec.digits));
    Object.assign(data[0], { text, textposition: "outside", cliponaxis: false, constraintext: "none" });
  }
  const barHeight = 17 * room.scale ** 2 * (spec.stacked ? 1.2 : Math.max(1, 0.65 * data.length));
  const rowHeight = Math.max(barHeight, nameHeight(spec.x.values, room, 0.46));
  const height = Math.max(Math.min(room.height, 40 * spec.x.values.length + 40), rowHeight * spec.x.values.length + 36);
  const pad = isLabelled ? 110 / room.width : 0.04;
  const xaxis = { ...valueAxis(values, [pad, pad]), tickangle: 0, nticks: Math.floor(room.width / 80) + 1 };
  return { data, layout: { ...layout, height, xaxis, yaxis: nameAxis(spec.x.values, room, 0.46) } };
}

// The ends of the scale leave out the most extreme values, which would wash out the rest.
function shading(values, centre, room) {
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  const cut = Math.floor(sorted.length * 0.03);
  const [low, high] = [sorted[cut] ?? 0, sorted.at(-1 - cut) ?? 0];
  const reach = Math.max(high - centre, centre - low) || 1;
  const colorbar = { orientation: "h", thickness: 8, len: Math.min(1, 220 / room.width), x: 1, xanchor: "right", y: 1, yanchor: "bottom", ypad: 10, outlinewidth: 0, nticks: 5, tickangle: 0 };
  if (centre === null) return { colorscale: SEQUENTIAL, cmin: low, cmax: high, colorbar };
  return { colorscale: DIVERGING, cmin: centre - reach, cmax: centre + reach, colorbar };
}

function heatFigure(spec, view, room) {
  const columns = inView(positions(spec.x), view);
  const z = spec.values.map((row) => inView(row, view));
  const text = z.map((row) => row.map((value) => figureText(value, spec.digits)));
  const share = room.width < 500 ? 0.36 : 0.24;
  const names = Math.max(...spec.rows.map((name) => name.length)) * CHARACTER_WIDTH * room.font;
  const width = room.width - Math.min(names, room.width * share);
  const longest = text.flat().reduce((most, cell) => Math.max(most, cell.length), 0);
  const fits = width / columns.length > longest * CHARACTER_WIDTH * (room.font - 1.5);
  const trace = {
    type: "heatmap",
    x: columns,
    y: spec.rows.map((_, row) => row),
    z,
    text: text.map((row, i) => row.map((cell, j) => (z[i][j] === null ? "" : cell))),
    texttemplate: fits ? "%{text}" : "",
    textfont: { size: room.font - 1.5 },
    customdata: text.map((row, i) => row.map((cell, j) => `${wrapped(spec.rows[i])}<br>${wrapped(spec.x.values[columns[j]])}: <b>${cell}</b>`)),
    hovertemplate: "%{customdata}<extra></extra>",
    hoverongaps: false,
    xgap: width / columns.length > 8 ? 1 : 0,
    ygap: 1,
    coloraxis: "coloraxis",
  };
  const xaxis = { ...rowAxis(spec.x, view, { ...room, width }, 0.5), range: [view[0] - 0.5, view[1] + 0.5], showline: false, ticklabeloverflow: "allow" };
  const height = 100 + spec.rows.length * Math.max((spec.rows.length > 24 ? 17 : 25) * room.scale, nameHeight(spec.rows, room, share));
  const coloraxis = shading(z.flat(), spec.centre, room);
  return { data: [trace], layout: { xaxis, yaxis: nameAxis(spec.rows, room, share), height, coloraxis, margin: { l: 30, r: 26, t: 8, b: 24 } } };
}

function mapFigure(spec, view, room) {
  const path = (degrees) => spec.links.flatMap(([from, to]) => [degrees[from], degrees[to], null]);
  const links = { type: "scatter", mode: "lines", x: path(spec.lon), y: path(spec.lat), line: { color: "#cdd3da", width: 1 }, hoverinfo: "skip" };
  const spacing = room.width / Math.sqrt(spec.names.length);
  const places = {
    type: "scatter",
    mode: spacing > 125 ? "markers+text" : "markers",
    x: spec.lon,
    y: spec.lat,
    text: spec.names.map((name) => plain(shortened(name, 24))),
    textposition: "bottom center",
    cliponaxis: false,
    customdata: spec.names.map((name, i) => `${wrapped(name)}: <b>${figureText(spec.values[i], spec.digits)}</b>`),
    hovertemplate: "%{customdata}<extra></extra>",
    marker: { size: room.scale * Math.min(20, Math.max(9, spacing / 6)), color: spec.values, coloraxis: "coloraxis", line: { color: SOFT, width: 0.8 } },
  };
  const [[south, north], [west, east]] = [extent(spec.lat), extent(spec.lon)];
  // A degree of longitude shortens with the cosine of the latitude.
  const scaleratio = 1 / Math.cos(((south + north) / 2) * (Math.PI / 180));
  const shape = ((north - south) * scaleratio) / (east - west || 1);
  const height = Math.min(480, Math.max(200, 80 + room.width * shape));
  const axis = { visible: false, fixedrange: true };
  const coloraxis = shading(spec.values, spec.centre, room);
  return { data: [links, places], layout: { xaxis: axis, yaxis: { ...axis, scaleanchor: "x", scaleratio }, height, coloraxis } };
}

const FIGURES = { lines: linesFigure, bars: barsFigure, heat: heatFigure, map: mapFigure };

function figureOf(spec, view, room) {
  const { data, layout } = FIGURES[spec.kind](spec, view, room);
  const font = { family: getComputedStyle(document.body).fontFamily, size: room.font, color: SOFT };
  const common = {
    width: room.width,
    height: room.height,
    margin: { l: 30, r: 14, t: 8, b: 24 },
    font,
    showlegend: false,
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: "#b9c0c8", align: "left", font: { ...font, color: INK } },
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  return { data, layout: { ...common, ...layout } };
}
