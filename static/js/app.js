// Every module listens on the document, so it keeps working when htmx swaps the page.
import "./awake.js";
import "./forms.js";
import "./install.js";
import "./keep.js";
import "./keypad.js";
import "./notice.js";
import "./offline-tray.js";
import "./outbox-list.js";
import "./scan.js";
import "./wedge.js";
import { onPage } from "./page.js";

// These are fetched only where they are of use.
onPage((page) => {
  if (navigator.serial && page.querySelector("[data-ports]")) import("./serial.js");
  if (page.querySelector("[data-grid]")) import("./grid.js");
  if (page.querySelector("[data-shrinks]")) import("./photo.js");
  if (page.querySelector("[data-known]")) import("./field.js");
});
