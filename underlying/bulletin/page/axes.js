// Axes. A view is the first and last row that a chart shows.

const INK = "#1b2430";
const SOFT = "#59636f";
const GRID = "#e9ecf0";
const DAY = 86400000;
const CHARACTER_WIDTH = 0.56;

const isTime = (x) => ["month", "quarter", "day"].includes(x.scale);

// Labels are placed by position, so that two rows of one name stay two rows.
function positions(x) {
  if (x.scale === "text") return x.values.map((_, row) => row);
  return isTime(x) ? x.values.map((day) => Date.parse(day)) : x.values;
}

// Plotly takes a number on a date axis as local time, which would move a month's first day.
function placed(x, position) {
  return isTime(x) ? new Date(position).toISOString().replace("T", " ").slice(0, 19) : position;
}

const coordinates = (x) => (isTime(x) ? x.values : positions(x));

function lastRows(x, count) {
  return [count ? Math.max(0, x.values.length - count) : 0, x.values.length - 1];
}

function inView(values, view) {
  return values.slice(view[0], view[1] + 1);
}

function extent(values) {
  const known = values.filter((value) => value !== null);
  if (!known.length) return [0, 1];
  return [known.reduce((a, b) => Math.min(a, b)), known.reduce((a, b) => Math.max(a, b))];
}

// `margin` is the room at each end, in steps between rows.
function rowAxis(x, view, room, margin) {
  const at = inView(positions(x), view);
  const [first, last] = [at[0], at.at(-1)];
  const step = at.length > 1 ? (last - first) / (at.length - 1) : isTime(x) ? 30 * DAY : 1;
  const pad = at.length > 1 ? Math.max(margin * step, (last - first) * 0.012) : step;
  const ticks = isTime(x) ? timeTicks : x.scale === "text" ? textTicks : numberTicks;
  return {
    range: [placed(x, first - pad), placed(x, last + pad)],
    title: { text: plain(x.title), standoff: 8, font: { size: room.font } },
    showgrid: false,
    zeroline: false,
    linecolor: "#b9c0c8",
    ticks: x.scale === "text" ? "" : "outside",
    tickcolor: "#b9c0c8",
    ticklen: 4,
    automargin: true,
    spikethickness: 1,
    spikecolor: SOFT,
    spikedash: "dot",
    ...ticks(x, view, room, last - first),
  };
}

function timeTicks(x, view, room, span) {
  const quarter = `%Y ${WORDS.quarter}%q`;
  const hoverformat = { month: "%B %Y", quarter, day: "%-d %B %Y" }[x.scale];
  const months = span / (30.44 * DAY);
  if (x.scale === "day" && months < 3) {
    return { type: "date", hoverformat, tickformat: "%-d %b", nticks: Math.floor(room.width / 80) };
  }
  const steps = [1, 2, 3, 6, 12, 24, 60, 120, 240].slice(x.scale === "quarter" ? 2 : 0);
  const step = steps.find((n) => (months / n) * (n < 12 ? 95 : 52) <= room.width - 40) ?? 240;
  const tickformat = step >= 12 ? "%Y" : x.scale === "quarter" ? quarter : "%b %Y";
  return { type: "date", hoverformat, tickformat, tick0: "2000-01-01", dtick: `M${step}`, tickangle: 0 };
}

function numberTicks(x, view, room, span) {
  const isFew = x.values.every(Number.isInteger) && span <= Math.min(12, room.width / 40);
  return { type: "linear", tickangle: 0, ...(isFew ? { dtick: 1 } : {}) };
}

// Ordered labels are thinned until they fit; names are all kept, and slant instead.
function textTicks(x, view, room) {
  const rows = inView(positions(x), view);
  const longest = Math.max(...rows.map((row) => x.values[row].length));
  const crowding = ((longest + (x.per_year ? 2 : 0.5)) * CHARACTER_WIDTH * room.font * rows.length) / (room.width - 40);
  const mayThin = x.per_year || rows.length * (room.font + 3) > room.width;
  const steps = x.per_year ? [1, 2, 3, 4, 6, 12, 24, 48, 96] : [Math.ceil(crowding)];
  const every = mayThin ? (steps.find((n) => n >= crowding) ?? steps.at(-1)) : 1;
  const tickvals = rows.filter((row) => (view[1] - row) % every === 0);
  return {
    type: "linear",
    tickvals,
    ticktext: tickvals.map((row) => plain(shortened(x.values[row], 24))),
    tickangle: crowding > every ? -45 : 0,
  };
}

// Names down the side take at most `share` of the width, and as many lines as they need.
function nameLength(room, share) {
  return Math.floor((room.width * share) / (CHARACTER_WIDTH * room.font));
}

// The least height of a row at which no name runs into its neighbour's.
function nameHeight(names, room, share) {
  const lines = names.map((name) => linesOf(name, nameLength(room, share)).length);
  return 1.35 * room.font * Math.max(...lines.map((count, row) => (count + (lines[row + 1] ?? 1)) / 2));
}

function nameAxis(names, room, share) {
  return {
    type: "linear",
    range: [names.length - 0.5, -0.5],
    tickvals: names.map((_, row) => row),
    ticktext: names.map((name) => wrapped(name, nameLength(room, share))),
    tickfont: { color: INK },
    ticks: "",
    ticklabelstandoff: 6,
    showgrid: false,
    zeroline: false,
    fixedrange: true,
    automargin: true,
  };
}

// It fits what is in view, so that a zoom into calm years shows their detail.
function valueAxis(values, pads = [0.06, 0.08]) {
  const [low, high] = extent(values);
  const span = high - low || Math.abs(high) || 1;
  return {
    type: "linear",
    range: [low >= 0 && low < span / 4 ? 0 : low - pads[0] * span, high + pads[1] * span],
    gridcolor: GRID,
    zerolinecolor: "#9aa2ac",
    exponentformat: "none",
    separatethousands: true,
    ticklabelstandoff: 4,
    nticks: 7,
    fixedrange: true,
    automargin: true,
  };
}
