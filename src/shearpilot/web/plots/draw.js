// What all plots share. Only numbers, the page's own words, and plain names of sensors and units reach plotly.

import { element, findAll } from "../dom.js";

/** @typedef {{ x: (number | null)[], y: (number | null)[], [key: string]: unknown }} Trace */
/** @typedef {{ data: Trace[], layout: ReturnType<typeof layoutOf> }} Plot */
/** @typedef {HTMLElement & { on?(event: string, handle: (click: { points: { data: Trace, x: number }[] }) => void): void }} Drawn */
/** @typedef {{ react(plot: Element, data: Trace[], layout: object, options: object): void, purge(plot: Element): void }} Library */

const IS_TOUCHED = matchMedia("(pointer: coarse)").matches;
const FIXED = { displayModeBar: false, staticPlot: IS_TOUCHED };
const ZOOMABLE = {
  displayModeBar: true,
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]],
};
const library = () => /** @type {{ Plotly?: Library }} */ (window).Plotly;
/** @param {string} name */
export const style = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
export const rem = () => parseFloat(style("font-size"));
/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();
let isLoading = false;

/** @param {number} stage */
export function stageColour(stage) {
  const colours = style("--stages").split(" ");
  return colours[(stage - 1) % colours.length] ?? "";
}

/**
 * The library is large, so the figures and Stop do not wait for it: the plot comes with a later refresh.
 * With `onPick` it can be zoomed, and a click on a curve gives that trace and the place across.
 * @type {(target: HTMLElement, plot: Plot, onPick?: (trace: Trace, x: number) => void) => void}
 */
export function draw(target, { data, layout }, onPick) {
  const onerror = () => {
    isLoading = false;
  };
  if (!isLoading) document.head.append(element("script", { src: "plotly.min.js", onerror }));
  isLoading = true;
  if (!library() || !target.clientWidth) return;
  const sized = { ...layout, width: target.clientWidth, height: target.clientHeight };
  if (onPick) {
    const free = { fixedrange: false };
    const axes = { xaxis: { ...layout.xaxis, ...free }, yaxis: { ...layout.yaxis, ...free } };
    Object.assign(sized, axes, {
      uirevision: "kept",
      dragmode: IS_TOUCHED ? false : "zoom",
      modebar: { bgcolor: "rgba(0,0,0,0)", color: style("--muted"), activecolor: style("--ink") },
      margin: { ...layout.margin, t: 1.8 * rem() },
    });
  }
  const key = JSON.stringify([data, sized]);
  if (drawn.get(target) === key) return;
  library()?.react(target, data, structuredClone(sized), onPick ? ZOOMABLE : FIXED);
  if (!drawn.has(target))
    /** @type {Drawn} */ (target).on?.("plotly_click", ({ points: [point] }) => point && onPick?.(point.data, point.x));
  drawn.set(target, key);
  target.role = onPick ? "group" : "img";
  target.ariaLabel = `${layout.yaxis.title.text}, against ${layout.xaxis.title.text}`;
}

/** @param {HTMLElement} root */
export function releasePlots(root) {
  for (const plot of findAll(root, ".plot")) library()?.purge(plot);
}

/**
 * @param {string} xTitle
 * @param {string} yTitle
 * @param {{ xaxis?: object, yaxis?: object, shapes?: object[], annotations?: object[] }} [more]
 */
export function layoutOf(xTitle, yTitle, { xaxis, yaxis, ...more } = {}) {
  /** @param {string} text */
  const axis = (text) => ({
    title: { text, standoff: 0.4 * rem(), font: { size: 0.85 * rem() } },
    gridcolor: style("--grid"),
    zerolinecolor: style("--line"),
    fixedrange: true,
    ticklabelstandoff: 4,
    rangemode: "tozero",
    exponentformat: "none",
    automargin: true,
  });
  return {
    margin: { l: 4.4 * rem(), r: 0.6 * rem(), t: 0.6 * rem(), b: 2.8 * rem() },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    font: { family: style("font-family"), size: 0.85 * rem(), color: style("--muted") },
    showlegend: false,
    xaxis: { ...axis(xTitle), ...xaxis },
    yaxis: { ...axis(yTitle), ...yaxis },
    ...more,
  };
}
