// Shrinks a photo, and turns it upright, before it leaves the device.
import { element, on } from "../page/dom.js";
import { withTimeout } from "../page/timeouts.js";

const LONGEST_SIDE = 1600;
const TIMEOUT_MS = 10_000;
const jobs = new WeakMap(); // for each input, the promise of its latest photo, shrunk

async function shrink(file) {
  const picture = await createImageBitmap(file, { imageOrientation: "from-image" });
  const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
  const canvas = element("canvas", { width: picture.width * scale, height: picture.height * scale });
  const context = canvas.getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  const jpeg = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
  if (!jpeg) return file;
  return new File([jpeg], "photo.jpg", { type: "image/jpeg" });
}

/** What cannot be shrunk goes as it is, and the server says if anything is wrong with it. */
function tryToShrink(file) {
  return withTimeout(TIMEOUT_MS, shrink(file)).catch(() => file);
}

/** The input's photo, once it has been shrunk. Undefined if it has none. */
export async function shrunkPhoto(input) {
  if (!input.files[0]) return;
  return jobs.get(input) ?? tryToShrink(input.files[0]);
}

on("change", "[data-shrinks]", async (input) => {
  if (!input.files[0]) return;
  const job = tryToShrink(input.files[0]);
  jobs.set(input, job);
  const transfer = new DataTransfer(); // the only way to make a list of files for an input
  transfer.items.add(await job);
  if (jobs.get(input) === job && input.files[0]) input.files = transfer.files;
});
