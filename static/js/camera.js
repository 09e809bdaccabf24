// The camera's address in the first release. A tab that has been open since then asks for it when Scan is tapped.
// Nothing else uses this file: see instruments/camera.js.
import { openCamera } from "./instruments/camera.js";
import { scanned } from "./scan.js"; // not on the server any more, but such a tab has loaded it already

export function open() {
  return openCamera(scanned);
}
