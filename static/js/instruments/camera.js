// The live camera, and a photo of the label where browsers forbid that. The decoder is fetched when first needed.
import { element } from "../page/dom.js";

const LONGEST_SIDE = 1280;
const OUT_OF_SIGHT_MS = 2500; // a label counts again only after this long out of view
const dock = document.getElementById("dock");
const [video, status, torch, picker] = ["video", "[role=status]", "[data-torch]", "input"].map((s) => dock.querySelector(s));
const vendor = (path) => new URL(`../../vendor/${path}`, import.meta.url).href;
const lastSeen = new Map();
let detector, stream, sound;
let onScan; // called with the text of each label that is read

function loadDetector() {
  return (detector ??= new Promise((onload, onerror) => {
    document.head.append(element("script", { src: vendor("barcode-detector/ponyfill.js"), onload, onerror }));
  }).then(() => {
    const { BarcodeDetector, prepareZXingModule } = window.BarcodeDetectionAPI;
    prepareZXingModule({ overrides: { locateFile: () => vendor("zxing-wasm/zxing_reader.wasm") } });
    return new BarcodeDetector();
  }, (error) => {
    detector = null;
    throw error;
  }));
}

/** The labels in a picture, the one nearest its middle first. */
async function read(source, width, height) {
  const scale = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  const canvas = element("canvas", { width: width * scale, height: height * scale });
  canvas.getContext("2d").drawImage(source, 0, 0, canvas.width, canvas.height);
  const offCentre = ({ boundingBox: box }) =>
    Math.hypot(box.x + (box.width - canvas.width) / 2, box.y + (box.height - canvas.height) / 2);
  const found = await (await loadDetector()).detect(canvas);
  return found.sort((a, b) => offCentre(a) - offCentre(b)).map((symbol) => symbol.rawValue);
}

function accept(text) {
  navigator.vibrate?.(60);
  const tone = new OscillatorNode(sound, { frequency: 1500 });
  tone.connect(new GainNode(sound, { gain: 0.15 })).connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + 0.08);
  status.textContent = `Read ${text.split("/").pop()}`;
  onScan(text);
}

async function watch(own) {
  let lookedAt = performance.now();
  while (stream === own) {
    if (video.videoWidth && !document.hidden) {
      const inView = await read(video, video.videoWidth, video.videoHeight);
      const now = performance.now();
      const isNew = inView.length && lookedAt - (lastSeen.get(inView[0]) ?? -Infinity) > OUT_OF_SIGHT_MS;
      for (const text of inView) if (text === inView[0] || lastSeen.has(text)) lastSeen.set(text, now);
      lookedAt = now;
      if (isNew && stream === own) accept(inView[0]);
    }
    await new Promise((resolve) => setTimeout(resolve, 120));
  }
}

function stop() {
  stream?.getTracks().forEach((track) => track.stop());
  stream = video.srcObject = null;
  video.hidden = torch.hidden = true;
  lastSeen.clear();
}

export async function openCamera(handleScan) {
  onScan = handleScan;
  sound ??= new AudioContext();
  dock.hidden = false;
  if (stream) return;
  stop();
  if (!navigator.mediaDevices) {
    dock.querySelector("[data-plain]").hidden = false;
    return picker.click();
  }
  try {
    status.textContent = "Hold a label in front of the camera.";
    stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: LONGEST_SIDE } } });
    Object.assign(video, { srcObject: stream, hidden: false });
    torch.hidden = !stream.getVideoTracks()[0].getCapabilities?.().torch;
    await video.play();
    await watch(stream);
  } catch {
    stop();
    status.textContent = "The camera is not available. Allow it, take a photo or type the code.";
  }
}

picker.addEventListener("change", async () => {
  try {
    const picture = await createImageBitmap(picker.files[0]);
    const found = new Set(await read(picture, picture.width, picture.height));
    if (found.size === 1) accept([...found][0]);
    else status.textContent = found.size ? "Several labels. Take just one." : "No label found. Go closer, in good light.";
  } catch {
    status.textContent = "That picture could not be read. Try again.";
  }
  picker.value = "";
});

dock.querySelector("[data-photo]").addEventListener("click", () => picker.click());

dock.querySelector("[data-close]").addEventListener("click", () => {
  stop();
  dock.hidden = true;
});

torch.addEventListener("click", async () => {
  const lit = torch.getAttribute("aria-pressed") !== "true";
  await stream.getVideoTracks()[0].applyConstraints({ advanced: [{ torch: lit }] });
  torch.setAttribute("aria-pressed", lit);
});
