// Reads labels with the live camera, or from a photo where browsers forbid that.
// This module is fetched when Scan is first tapped, and the decoder when it is first needed.
import { element } from "../page/dom.js";

const LONGEST_SIDE = 1280;
const BETWEEN_LOOKS_MS = 120;
const OUT_OF_SIGHT_MS = 2500; // a label counts again only after this long out of view

const dock = document.getElementById("dock");
const video = dock.querySelector("video");
const status = dock.querySelector("[role=status]");
const torchButton = dock.querySelector("[data-torch]");
const photoInput = dock.querySelector("input");

const lastSeenAt = new Map(); // by the text of a label
let detectorPromise;
let stream;
let audio;
let onScan; // called with the text of each label that is read

function vendorUrl(path) {
  return new URL(`../../vendor/${path}`, import.meta.url).href;
}

function loadScript(src) {
  return new Promise((resolve, reject) => {
    document.head.append(element("script", { src, onload: resolve, onerror: reject }));
  });
}

async function makeDetector() {
  try {
    await loadScript(vendorUrl("barcode-detector/ponyfill.js"));
  } catch (error) {
    detectorPromise = null; // so that the next picture tries again
    throw error;
  }
  const { BarcodeDetector, prepareZXingModule } = window.BarcodeDetectionAPI;
  prepareZXingModule({ overrides: { locateFile: () => vendorUrl("zxing-wasm/zxing_reader.wasm") } });
  return new BarcodeDetector();
}

function distanceFromCentre(symbol, canvas) {
  const box = symbol.boundingBox;
  const across = box.x + (box.width - canvas.width) / 2;
  const down = box.y + (box.height - canvas.height) / 2;
  return Math.hypot(across, down);
}

/** The text of each label in a picture, the one nearest its middle first. */
async function readLabels(source, width, height) {
  const scale = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  const canvas = element("canvas", { width: width * scale, height: height * scale });
  canvas.getContext("2d").drawImage(source, 0, 0, canvas.width, canvas.height);
  detectorPromise ??= makeDetector();
  const detector = await detectorPromise;
  const symbols = await detector.detect(canvas);
  symbols.sort((first, second) => distanceFromCentre(first, canvas) - distanceFromCentre(second, canvas));
  return symbols.map((symbol) => symbol.rawValue);
}

function beep() {
  const tone = new OscillatorNode(audio, { frequency: 1500 });
  const volume = new GainNode(audio, { gain: 0.15 });
  tone.connect(volume);
  volume.connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.08);
}

function acceptLabel(text) {
  navigator.vibrate?.(60);
  beep();
  status.textContent = `Read ${text.split("/").pop()}`;
  onScan(text);
}

/** Looks for labels until the camera is stopped, or is started again with another stream. */
async function watchForLabels(watchedStream) {
  let lastLookAt = performance.now();
  while (stream === watchedStream) {
    if (video.videoWidth && !document.hidden) {
      const labels = await readLabels(video, video.videoWidth, video.videoHeight);
      const now = performance.now();
      const nearest = labels[0];
      const wasJustSeen = lastSeenAt.has(nearest) && lastLookAt - lastSeenAt.get(nearest) <= OUT_OF_SIGHT_MS;
      // A label that has never been the nearest is not noted, so it counts as soon as the camera moves to it.
      for (const label of labels) {
        if (label === nearest || lastSeenAt.has(label)) lastSeenAt.set(label, now);
      }
      lastLookAt = now;
      if (labels.length && !wasJustSeen && stream === watchedStream) acceptLabel(nearest);
    }
    await new Promise((resolve) => setTimeout(resolve, BETWEEN_LOOKS_MS));
  }
}

function stopCamera() {
  stream?.getTracks().forEach((track) => track.stop());
  stream = null;
  video.srcObject = null;
  video.hidden = true;
  torchButton.hidden = true;
  lastSeenAt.clear();
}

/** Shows the camera, and calls `handleScan(text)` for each label that it reads. */
export async function openCamera(handleScan) {
  onScan = handleScan;
  audio ??= new AudioContext();
  dock.hidden = false;
  if (stream) return;
  stopCamera();
  if (!navigator.mediaDevices) {
    // Plain HTTP has no live camera.
    dock.querySelector("[data-plain]").hidden = false;
    photoInput.click();
    return;
  }
  try {
    status.textContent = "Hold a label in front of the camera.";
    const backCamera = { facingMode: "environment", width: { ideal: LONGEST_SIDE } };
    stream = await navigator.mediaDevices.getUserMedia({ video: backCamera });
    video.srcObject = stream;
    video.hidden = false;
    torchButton.hidden = !stream.getVideoTracks()[0].getCapabilities?.().torch;
    await video.play();
    await watchForLabels(stream);
  } catch {
    stopCamera();
    status.textContent = "The camera is not available. Allow it, take a photo or type the code.";
  }
}

photoInput.addEventListener("change", async () => {
  try {
    const picture = await createImageBitmap(photoInput.files[0]);
    const labels = await readLabels(picture, picture.width, picture.height);
    if (!labels.length) {
      status.textContent = "No label found. Go closer, in good light.";
    } else if (new Set(labels).size > 1) {
      status.textContent = "Several labels. Take just one.";
    } else {
      acceptLabel(labels[0]);
    }
  } catch {
    status.textContent = "That picture could not be read. Try again.";
  }
  photoInput.value = "";
});

dock.querySelector("[data-photo]").addEventListener("click", () => photoInput.click());

dock.querySelector("[data-close]").addEventListener("click", () => {
  stopCamera();
  dock.hidden = true;
});

torchButton.addEventListener("click", async () => {
  const turnOn = torchButton.getAttribute("aria-pressed") !== "true";
  await stream.getVideoTracks()[0].applyConstraints({ advanced: [{ torch: turnOn }] });
  torchButton.setAttribute("aria-pressed", turnOn);
});
