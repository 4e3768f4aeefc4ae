// Draws a plot as SVG, and lets the mouse, a finger or the keyboard read, pick and zoom it.

import { button, element, say } from "../dom.js";
import { rounded, short, shownUnit, withUnit } from "../units.js";

/**
 * Values are in the API's unit. A null breaks a line.
 * @typedef {object} Series
 * @property {string} [name] With none, its values cannot be read.
 * @property {readonly (number | null)[]} x
 * @property {readonly (number | null)[]} y
 * @property {string} colour
 * @property {string} [line] Its classes in plots.css. With no `marker`, it is a line.
 * @property {keyof typeof MARKERS} [marker]
 * @property {string} [label] Under each marker
 * @property {number} [stage] Of a curve that can be picked
 */
/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {string} [unit]
 * @property {number[]} [include] Values to show besides the data; by default zero
 * @property {boolean} [isFromZero] Negative values are cut off.
 * @property {boolean} [isLog]
 * @property {boolean} [isReversed]
 */
/** @typedef {{ across: Axis, up: Axis, series: Series[], rule?: { x: number, label: string } }} Plot */
/** @typedef {{ canZoom?: boolean, onPick?: (series: Series, x: number) => void }} Abilities */
/** @typedef {[low: number, high: number]} Range In shown units, or their logarithm */
/** @typedef {{ series: Series, index: number, x: number, y: number }} Point In pixels */

const MARKERS = {
  circle: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  diamond: "m0-7 7 7-7 7-7-7z",
  triangle: "m-6-4h12l-6 10z",
};
const [REACH_PX, DRAG_PX, MIN_SPAN] = [40, 8, 1e-9];

/** @type {(tag: string, attributes: Record<string, unknown>, ...children: (Node | string)[]) => SVGElement} */
function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @type {(axis: Axis, value: number | null | undefined) => number} Not finite if it cannot be shown. */
function placeOf({ unit, isLog }, value) {
  const shown = (value ?? NaN) / shownUnit(unit).size;
  return isLog ? Math.log10(shown) : shown;
}

/** @type {(range: Range, count: number) => number} 1, 2 or 5 times a power of ten. */
function stepOf([low, high], count) {
  const rough = (high - low) / Math.max(2, count);
  const decade = 10 ** Math.floor(Math.log10(rough));
  return decade * ([1, 2, 5].find((step) => 1.3 * step * decade >= rough) ?? 10);
}

/** @type {(axis: Axis, values: (number | null)[]) => Range} It grows in steps, which is calmer to watch. */
function rangeOf(axis, values) {
  const places = [...values, ...(axis.include ?? [0])].map((value) => placeOf(axis, value)).filter(Number.isFinite);
  const low = axis.isFromZero ? 0 : places.reduce((a, b) => Math.min(a, b), places[0] ?? 0);
  const high = places.reduce((a, b) => Math.max(a, b), low);
  if (high - low < MIN_SPAN) return [low, low + 1];
  const [margin, step] = [0.04 * (high - low), stepOf([low, high], 12)];
  return [low && step * Math.floor((low - margin) / step), step * Math.ceil((high + margin) / step)];
}

/** @type {(axis: Axis, range: Range, count: number) => { place: number, text: string }[]} */
function ticksOf({ isLog }, [low, high], count) {
  if (isLog && high - low < 1.5) {
    const plain = ticksOf({ title: "" }, [10 ** low, 10 ** high], count / 2);
    return plain.map(({ place, text }) => ({ place: Math.log10(place), text }));
  }
  const step = Math.max(isLog ? 1 : 0, stepOf([low, high], count));
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => {
    const place = (first + index) * step;
    return { place, text: short(isLog ? 10 ** place : place, 10) };
  });
}

/** @type {(from: Range, to: Range, value: number) => number} */
const mapped = ([a, b], [c, d], value) => c + ((value - a) / (b - a)) * (d - c);

class Drawing {
  #picture = svg("svg", { "aria-hidden": true });
  #cursor = svg("circle", { class: "cursor" });
  #box = svg("path", { class: "box" });
  #readout = element("p", { className: "readout", role: "status", hidden: true });
  /** @type {Point[]} Those in view that can be read */
  #points = [];
  /** @type {Point | undefined} */
  #marked;
  /** @type {Record<"x" | "y", { range: Range, pixels: Range }>} */
  #scales = { x: { range: [0, 1], pixels: [0, 1] }, y: { range: [0, 1], pixels: [0, 1] } };
  /** @type {Record<"x" | "y", Range> | undefined} */
  #zoom;

  /** @param {HTMLElement} root @param {Plot} plot @param {Abilities} abilities */
  constructor(root, plot, abilities) {
    this.root = root;
    this.plot = plot;
    this.abilities = abilities;
    Object.assign(root, { role: "group", tabIndex: 0 }).append(this.#picture, this.#readout);
    if (abilities.canZoom) {
      const zoomIn = button("+", () => this.#zoomBy(0.5), { ariaLabel: "Zoom in" });
      const zoomOut = button("−", () => this.#zoomBy(2), { ariaLabel: "Zoom out" });
      root.append(
        element(
          "span",
          { className: "zoom" },
          zoomIn,
          zoomOut,
          button("Reset", () => this.#look()),
        ),
      );
    }
    root.onkeydown = (event) => event.target === root && this.#onKey(event);
    root.onblur = () => this.#mark();
    this.#followPointer();
    new ResizeObserver(() => this.#render()).observe(root);
  }

  /** @param {Plot} plot @param {Abilities} abilities */
  update(plot, abilities) {
    const before = this.plot;
    [this.plot, this.abilities] = [plot, abilities];
    if (plot.across.title !== before.across.title) this.#look();
    else if (JSON.stringify(plot) !== JSON.stringify(before)) this.#render();
  }

  #render() {
    const [{ clientWidth: width, clientHeight: height }, { across, up, series, rule }] = [this.root, this.plot];
    if (!width || !height) return;
    const em = parseFloat(getComputedStyle(this.root).fontSize);
    const xRange = this.#zoom?.x ?? rangeOf(across, [...series.flatMap((one) => one.x), rule?.x ?? null]);
    const yRange =
      this.#zoom?.y ??
      rangeOf(
        up,
        series.flatMap((one) => one.y),
      );
    const [xTicks, yTicks] = [ticksOf(across, xRange, width / (6 * em)), ticksOf(up, yRange, height / (4.5 * em))];
    const left = em * (2.2 + 0.6 * Math.max(4, ...yTicks.map(({ text }) => text.length)));
    const [right, top, bottom] = [width - 1.2 * em, (this.abilities.canZoom ? 2.4 : 0.7) * em, height - 3.2 * em];
    const /** @type {Range} */ yPixels = up.isReversed ? [top, bottom] : [bottom, top];
    this.#scales = { x: { range: xRange, pixels: [left, right] }, y: { range: yRange, pixels: yPixels } };
    const xAt = (/** @type {number} */ place) => mapped(xRange, [left, right], place);
    const yAt = (/** @type {number} */ place) => mapped(yRange, yPixels, place);
    const isInView = (/** @type {{ x: number, y: number }} */ { x, y }) =>
      x > left - 1 && x < right + 1 && y > top - 1 && y < bottom + 1;

    const [xTitle, yTitle] = [withUnit(across.title, across.unit), withUnit(up.title, up.unit)];
    const parts = [
      ...xTicks.flatMap(({ place, text }) => [
        svg("path", { class: text === "0" ? "zero" : "grid", d: `M${xAt(place)} ${top}V${bottom}` }),
        svg("text", { x: xAt(place), y: bottom + em }, text),
      ]),
      ...yTicks.flatMap(({ place, text }) => [
        svg("path", { class: text === "0" ? "zero" : "grid", d: `M${left} ${yAt(place)}H${right}` }),
        svg("text", { class: "before", x: left - 0.5 * em, y: yAt(place) }, text),
      ]),
      svg("text", { class: "x-title", x: (left + right) / 2, y: height - 0.8 * em }, xTitle),
      svg("text", { class: "y-title", transform: `translate(${0.7 * em} ${(top + bottom) / 2}) rotate(-90)` }, yTitle),
    ];
    const area = { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
    const clipped = svg("svg", { ...area, viewBox: Object.values(area).join(" ") });
    parts.push(clipped);
    const placed = series.map((one) => {
      const points = one.x.map((x, index) => ({
        series: one,
        index,
        x: xAt(placeOf(across, x)),
        y: yAt(placeOf(up, one.y[index])),
      }));
      if (one.marker) parts.push(...points.filter(isInView).map((point) => markerAt(point, em)));
      else clipped.append(svg("path", { class: `line ${one.line ?? ""}`, color: one.colour, d: pathOf(points) }));
      return one.name ? points.filter(isInView) : [];
    });
    const x = xAt(placeOf(across, rule?.x));
    if (rule && isInView({ x, y: top })) {
      const [side, gap] = x > left + 0.7 * area.width ? ["before", -0.4 * em] : ["after", 0.4 * em];
      parts.push(svg("path", { class: "line rule dashed", d: `M${x} ${top}V${bottom}` }));
      parts.push(
        svg("text", { class: `rule ${side}`, x: x + gap, y: up.isReversed ? top + em : bottom - em }, rule.label),
      );
    }
    this.#picture.replaceChildren(...parts, this.#box, this.#cursor);
    this.root.ariaLabel = `${yTitle}, against ${xTitle}. The arrow keys read its values.`;
    this.#points = placed.flat();
    this.#mark(this.#marked && this.#nearest(this.#marked));
  }

  /** @param {{ x: number, y: number }} to */
  #nearest(to) {
    let [nearest, reach] = [/** @type {Point | undefined} */ (undefined), REACH_PX];
    for (const point of this.#points) {
      const distance = Math.hypot(point.x - to.x, point.y - to.y);
      if (distance < reach) [nearest, reach] = [point, distance];
    }
    return nearest;
  }

  /** @param {Point} [point] */
  #mark(point) {
    this.#marked = point;
    this.#cursor.setAttribute("r", point ? "5" : "0");
    if (!point) return say(this.#readout, "");
    const [{ series, index, x, y }, { across, up }] = [point, this.plot];
    const values = [rounded(series.y[index], up.unit ?? ""), rounded(series.x[index], across.unit ?? "")];
    say(this.#readout, `${series.name}: ${values.join(" at ")}`);
    this.#cursor.setAttribute("transform", `translate(${x} ${y})`);
    const { offsetWidth: width, offsetHeight: height } = this.#readout;
    const left = Math.max(0, Math.min(x - width / 2, this.root.clientWidth - width));
    this.#readout.style.translate = `${left}px ${y > height + 12 ? y - height - 12 : y + 12}px`;
  }

  #pick() {
    const x = this.#marked?.series.x[this.#marked.index];
    if (this.#marked && x != null) this.abilities.onPick?.(this.#marked.series, x);
  }

  /** @param {KeyboardEvent} event Left and right go along a curve, and up and down to another. */
  #onKey(event) {
    const [points, from] = [this.#points, this.#marked];
    const at = from ? points.indexOf(from) : -1;
    const stride = event.shiftKey ? 10 : 1;
    const moves = {
      ArrowRight: () => points[Math.min(at + stride, points.length - 1)],
      ArrowLeft: () => points[Math.max(at - stride, 0)],
      ArrowUp: () => points.find((point, index) => index > at && point.series !== from?.series),
      ArrowDown: () => points.findLast((point, index) => index < at && point.series !== from?.series),
    };
    if (event.key === "Enter") this.#pick();
    else if (event.key in moves) this.#mark(moves[/** @type {keyof typeof moves} */ (event.key)]() ?? from);
    else return;
    event.preventDefault();
  }

  /** A drag zooms to a box, and moves a plot that is already zoomed. */
  #followPointer() {
    /** @type {{ x: number, y: number, isDrag?: boolean } | undefined} */
    let start;
    const picture = this.#picture;
    const spotOf = (/** @type {PointerEvent} */ { clientX, clientY }) => {
      const { left, top } = picture.getBoundingClientRect();
      return { x: clientX - left, y: clientY - top };
    };
    picture.onpointerdown = (event) => {
      start = event.button ? undefined : spotOf(event);
      picture.setPointerCapture(event.pointerId);
    };
    picture.onpointermove = (event) => {
      const { x, y } = spotOf(event);
      if (!start || !this.abilities.canZoom) return this.#mark(this.#nearest({ x, y }));
      start.isDrag ||= Math.hypot(x - start.x, y - start.y) > DRAG_PX;
      if (!start.isDrag) return;
      if (!this.#zoom) return this.#box.setAttribute("d", `M${start.x} ${start.y}H${x}V${y}H${start.x}z`);
      const moved = { x: start.x - x, y: start.y - y };
      start = { x, y, isDrag: true };
      this.#look((axis) => this.#scales[axis].pixels.map((pixel) => pixel + moved[axis]));
    };
    picture.onpointerup = picture.onpointercancel = (event) => {
      const [from, to] = [start, spotOf(event)];
      start = undefined;
      this.#box.removeAttribute("d");
      if (!from || event.type === "pointercancel") return;
      if (!from.isDrag) {
        this.#mark(this.#nearest(to));
        this.#pick();
      } else if (!this.#zoom) {
        this.#look((axis) =>
          Math.abs(to[axis] - from[axis]) > DRAG_PX ? [from[axis], to[axis]] : this.#scales[axis].pixels,
        );
      }
    };
    picture.onpointerleave = (event) => event.pointerType === "mouse" && this.#mark();
  }

  /** @param {number} factor */
  #zoomBy(factor) {
    this.#look((axis) => {
      const [first, last] = this.#scales[axis].pixels;
      return [-factor, factor].map((side) => (first + last + side * (last - first)) / 2);
    });
  }

  /** @param {(axis: "x" | "y") => number[]} [endsOf] The pixels to show. Left out, it shows everything. */
  #look(endsOf) {
    /** @type {(axis: "x" | "y") => Range} */
    const rangeOn = (axis) => {
      const { range, pixels } = this.#scales[axis];
      const ends = (endsOf?.(axis) ?? pixels).map((pixel) => mapped(pixels, range, pixel));
      const [low, high] = [Math.min(...ends), Math.max(...ends)];
      return high - low > MIN_SPAN ? [low, high] : range;
    };
    this.#zoom = endsOf && { x: rangeOn("x"), y: rangeOn("y") };
    this.root.classList.toggle("zoomed", Boolean(endsOf));
    this.#render();
  }
}

/** @param {Point[]} points */
function pathOf(points) {
  const isShown = (/** @type {Point | undefined} */ point) => point && Number.isFinite(point.x + point.y);
  const step = (/** @type {Point} */ { x, y, index }) =>
    `${isShown(points[index - 1]) ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`;
  return points.filter(isShown).map(step).join("");
}

/** @type {(point: Point, em: number) => SVGElement} */
function markerAt({ series: { marker = "circle", colour, label }, x, y }, em) {
  const shape = svg("path", { class: `point ${marker}`, color: colour, d: `M0 0${MARKERS[marker]}` });
  const words = label ? [svg("text", { class: "label", y: 1.3 * em }, label)] : [];
  return svg("g", { transform: `translate(${x} ${y})` }, shape, ...words);
}

/** @type {WeakMap<Element, Drawing>} */
const drawings = new WeakMap();

/** @type {(target: HTMLElement, plot: Plot, abilities?: Abilities) => void} It follows the target's size. */
export function draw(target, plot, abilities = {}) {
  const drawing = drawings.get(target);
  if (drawing) drawing.update(plot, abilities);
  else drawings.set(target, new Drawing(target, plot, abilities));
}
