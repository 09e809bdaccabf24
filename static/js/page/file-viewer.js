// The installed app has no Back button, so a PDF would be a dead end. There it opens over the page, with Close.
import { element, makeButton, on, parseHtml, showDialog } from "./dom.js";
import { withTimeout } from "./timeouts.js";

const TIMEOUT_MS = 300_000; // long enough for a report of thousands of results

/** Gives {file, response}, or {page} if the server sent a page in place of a file. */
async function fetchFile(url, options) {
  const response = await fetch(url, options);
  const disposition = response.headers.get("Content-Disposition");
  if (!response.ok || !disposition) return { page: await response.text() };
  const name = disposition.match(/filename="?([^";]+)/)?.[1] ?? "soilapp";
  const content = await response.blob();
  return { file: new File([content], name, { type: content.type }), response };
}

function shareOrSaveButton(file, fileUrl) {
  if (navigator.canShare?.({ files: [file] })) {
    // Sharing fails when the person changes their mind, which needs no message.
    const button = makeButton("Print, save or send", () => navigator.share({ files: [file] }).catch(() => {}));
    button.className = "primary";
    return button;
  }
  return element("a", { className: "button primary", href: fileUrl, download: file.name, textContent: "Save" });
}

function reasonForNoFile(page) {
  const reply = parseHtml(page ?? "");
  if (reply.querySelector("[name=password]")) return "You are no longer signed in. Sign in, and try again.";
  return reply.querySelector(".problem p, .intro")?.textContent ?? "The server cannot be reached.";
}

/** The frame asks the server again. Shown from memory, the file would fall under the page's policy, which blanks it. */
function showInFrame(dialog, title, response, options) {
  const frame = element("iframe", { name: "viewer", title });
  dialog.classList.add("viewer");
  dialog.append(frame);
  if (!options || response.redirected) {
    frame.src = response.url;
    return;
  }
  const inputs = [...options.body].map(([name, value]) => element("input", { type: "hidden", name, value }));
  const form = element("form", { method: "post", action: response.url, target: frame.name }, inputs);
  dialog.append(form);
  form.submit();
}

async function showFile(url, options) {
  const close = makeButton("Close");
  close.setAttribute("data-close-dialog", "");
  const buttons = element("div", { className: "buttons" }, [close]);
  const status = element("p", { textContent: "Making the file…" });
  const dialog = showDialog("File", [buttons, status]);

  const { file, response, page } = await withTimeout(TIMEOUT_MS, fetchFile(url, options)).catch(() => ({}));
  status.textContent = file ? file.name : reasonForNoFile(page);
  if (!file || !dialog.open) return;

  const fileUrl = URL.createObjectURL(file);
  dialog.addEventListener("close", () => URL.revokeObjectURL(fileUrl));
  buttons.append(shareOrSaveButton(file, fileUrl));
  const canBeShown = file.type === "application/pdf" && navigator.pdfViewerEnabled !== false;
  if (canBeShown) showInFrame(dialog, file.name, response, options);
}

// Only iOS leaves a download on screen. It alone has `navigator.standalone`.
const fileLinks = navigator.standalone ? "#page a:is([data-pdf], [download])" : "#page a[data-pdf]";

on("click", fileLinks, (link, event) => {
  event.preventDefault();
  showFile(link.href);
});

function showFileFromForm(form, event) {
  if (!form.matches("[data-pdf]") && !event.submitter?.matches("[data-pdf]")) return;
  event.preventDefault();
  event.stopPropagation(); // or htmx would send it as well
  const body = new URLSearchParams(new FormData(form));
  if (event.submitter?.name) body.append(event.submitter.name, event.submitter.value);
  showFile(form.action, { method: "POST", body });
}

on("submit", "form", showFileFromForm, { capture: true });
