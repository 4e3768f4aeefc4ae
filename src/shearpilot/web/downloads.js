// Files to download. They are fetched here, not by the browser, so that an error shows its reason.

import { API, get, request, runPath, showError } from "./api.js";
import { element, toast } from "./dom.js";
import { units } from "./units.js";

/** @import { Download } from "#api" */

const DOWNLOADS = {
  "report.pdf": "PDF report",
  "report.html": "HTML report",
  "readings.csv": "CSV",
  "run.json": "JSON",
  "run.ags": "AGS4",
};
const TIMEOUT_MS = 600000;
const PROGRESS_EVERY_MS = 1000;
let isDownloading = false; // one at a time: a browser has few connections, and Stop needs one

/** @param {string} run */
export const downloadLinks = (run) =>
  Object.entries(DOWNLOADS).map(([file, label]) =>
    downloadLink(label, `${runPath(run)}/files/${file}${inUnits()}`, `${run}-${file}`),
  );

export const inUnits = () => (units === "us" ? "?units=us" : "");

/** @type {(label: string, path: string, name: string) => HTMLElement} */
export function downloadLink(label, path, name) {
  const link = element("a", { className: "button", href: `${API}/${path}`, download: "" }, label);
  link.onclick = async (event) => {
    event.preventDefault();
    if (isDownloading) return toast("Wait for the file that is being prepared.");
    isDownloading = true;
    link.textContent = "Preparing…";
    const done = new AbortController();
    showProgress(link, path, done.signal);
    await download(path, name).catch(showError);
    done.abort();
    link.textContent = label;
    isDownloading = false;
  };
  return link;
}

/** @type {(link: HTMLElement, path: string, done: AbortSignal) => Promise<void>} */
async function showProgress(link, path, done) {
  const file = path.split("?")[0]?.split("/").at(-1);
  while (true) {
    await new Promise((resolve) => setTimeout(resolve, PROGRESS_EVERY_MS));
    /** @type {Download[]} */
    const queue = done.aborted ? [] : await get("downloads").catch(() => []);
    if (done.aborted) return;
    const place = queue.findIndex((each) => each.file === file);
    const progress = place > 0 ? "Waiting for another file…" : queue[place]?.progress;
    if (progress) link.textContent = progress;
  }
}

/** @type {(path: string, name: string) => Promise<void>} */
async function download(path, name) {
  const response = await request(path, {}, TIMEOUT_MS);
  const address = URL.createObjectURL(await response.blob());
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
  const leftOut = response.headers.get("Shearpilot-Left-Out");
  if (leftOut) warnOf(JSON.parse(leftOut));
}

/** @param {{ count: number, reasons: string[] }} leftOut */
function warnOf({ count, reasons }) {
  const others = count > reasons.length ? [`The file names all ${count} tests that are left out.`] : [];
  toast([...reasons, ...others].join("\n"));
}
