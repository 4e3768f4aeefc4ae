// Files to download. They are fetched here, not by the browser, so that an error shows its reason.

import { API, request, runPath, showError } from "./api.js";
import { element, toast } from "./dom.js";
import { units } from "./units.js";

const DOWNLOADS = {
  "report.pdf": "PDF report",
  "report.html": "HTML report",
  "readings.csv": "CSV",
  "run.json": "JSON",
  "run.ags": "AGS4",
};
const PATIENCE_MS = 600000;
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
    await download(path, name).catch(showError);
    link.textContent = label;
    isDownloading = false;
  };
  return link;
}

/** @type {(path: string, name: string) => Promise<void>} */
async function download(path, name) {
  const address = URL.createObjectURL(await (await request(path, {}, PATIENCE_MS)).blob());
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}
