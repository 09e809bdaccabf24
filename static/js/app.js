// Every module listens on the document, so it keeps working when htmx swaps the page.
import "./old-browser.js";
import "./half-typed.js"; // first, since it stops a form before the rest see it
import "./awake.js";
import "./field.js";
import "./forms.js";
import "./install.js";
import "./keep.js";
import "./keypad.js";
import "./lab-time.js";
import "./notice.js";
import "./offline-tray.js";
import "./outbox-list.js";
import "./scan.js";
import "./sign-in.js";
import "./wedge.js";
import { onPage } from "./page.js";

// These are fetched only where they are of use. No reading depends on them, since the connection may drop first.
const load = (path) => import(path).catch(() => {});
if (navigator.standalone || matchMedia("(display-mode: standalone)").matches) load("./viewer.js");
onPage((page) => {
  if (navigator.serial && page.querySelector("[data-ports]")) load("./serial.js");
  if (page.querySelector("[data-grid]")) load("./grid.js");
});

if (window.htmx) document.getElementById("not-loaded").hidden = true;
