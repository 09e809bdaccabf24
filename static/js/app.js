// Every module listens on the document, so it keeps working when htmx swaps the page.
import "./page/old-browser.js";
import "./forms/unfinished-dates.js"; // first, since it stops a form before the rest see it
import "./page/wake-lock.js";
import "./offline/field.js";
import "./forms/conveniences.js";
import "./offline/service-worker-setup.js";
import "./outbox/first-try.js";
import "./forms/keypad.js";
import "./forms/lab-time.js";
import "./page/notice.js";
import "./offline/tray.js";
import "./outbox/list.js";
import "./instruments/scan.js";
import "./accounts/sign-in.js";
import "./instruments/keyboard-wedge.js";
import { onPage } from "./page/dom.js";

// These are fetched only where they are of use. No reading depends on them, since the connection may drop first.
const load = (path) => import(path).catch(() => {});
if (navigator.standalone || matchMedia("(display-mode: standalone)").matches) load("./page/file-viewer.js");
onPage((page) => {
  if (navigator.serial && page.querySelector("[data-ports]")) load("./instruments/serial-balance.js");
  if (page.querySelector("[data-grid]")) load("./forms/grid.js");
});

if (window.htmx) document.getElementById("not-loaded").hidden = true;
