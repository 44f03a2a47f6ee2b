"use strict";
// Numbers, dates and names, in the reader's language.

const WORDS = JSON.parse(document.getElementById("words").textContent);
const SHORT_MONTHS = WORDS.months.map((name) => name.slice(0, 3));

// Plotly reads tags and entities in any text that it is given.
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function shortened(text, length) {
  return text.length > length ? `${text.slice(0, length - 1).trimEnd()}…` : text;
}

function linesOf(text, length) {
  return text.match(new RegExp(`\\S.{0,${Math.max(length - 1, 0)}}(?=\\s|$)|\\S+`, "g")) ?? [];
}

// A name on several lines, which by default fit a tooltip on a phone.
function wrapped(text, length = 36) {
  return linesOf(text, length).map(plain).join("<br>");
}

function figureText(value, digits) {
  if (value === null) return "–";
  const [whole, decimals] = Math.abs(value).toFixed(digits).split(".");
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, WORDS.thousands);
  return (value < 0 ? "−" : "") + grouped + (decimals ? WORDS.decimal + decimals : "");
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
