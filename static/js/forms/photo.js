// Shrinks a photo, and turns it upright, before it leaves the device.
import { element, on } from "../page/dom.js";
import { within } from "../page/timeouts.js";

const LONGEST_SIDE = 1600;
const PATIENCE_MS = 10_000;
const working = new WeakMap();

async function shrink(file) {
  const picture = await createImageBitmap(file, { imageOrientation: "from-image" });
  const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
  const canvas = element("canvas", { width: picture.width * scale, height: picture.height * scale });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff" });
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  const jpeg = await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.85));
  return jpeg ? new File([jpeg], "photo.jpg", { type: "image/jpeg" }) : file;
}

/** What cannot be shrunk goes as it is, and the server says if anything is wrong with it. */
const shrunk = (file) => within(PATIENCE_MS, shrink(file)).catch(() => file);

/** The input's photo, once it has been shrunk. */
export const photoOf = async (input) => input.files[0] && (await working.get(input) ?? shrunk(input.files[0]));

on("change", "[data-shrinks]", async (input) => {
  if (!input.files[0]) return;
  const job = shrunk(input.files[0]);
  working.set(input, job);
  const smaller = new DataTransfer();
  smaller.items.add(await job);
  if (working.get(input) === job && input.files[0]) input.files = smaller.files;
});
