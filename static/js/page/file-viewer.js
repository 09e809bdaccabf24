// The installed app has no Back button, so a PDF would be a dead end. There it opens over the page, with Close.
import { element, on, showDialog } from "./dom.js";
import { within } from "./timeouts.js";

const PATIENCE_MS = 300_000; // a report of thousands of results

async function fetchFile(url, options) {
  const response = await fetch(url, options);
  const disposition = response.headers.get("Content-Disposition");
  if (!response.ok || !disposition) return { page: await response.text() };
  const name = disposition.match(/filename="?([^";]+)/)?.[1] ?? "soilapp";
  const content = await response.blob();
  return { file: new File([content], name, { type: content.type }), response };
}

function waysToKeep(file, address) {
  if (navigator.canShare?.({ files: [file] })) {
    const share = () => navigator.share({ files: [file] }).catch(() => {}); // it is an error to change one's mind
    return element("button", { type: "button", className: "primary", textContent: "Print, save or send", onclick: share });
  }
  return element("a", { className: "button primary", href: address, download: file.name, textContent: "Save" });
}

function whyNot(page) {
  const reply = new DOMParser().parseFromString(page ?? "", "text/html");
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

async function show(url, options) {
  const close = element("button", { type: "button", textContent: "Close" });
  close.setAttribute("data-close-dialog", "");
  const buttons = element("div", { className: "buttons" }, [close]);
  const status = element("p", { textContent: "Making the file…" });
  const dialog = showDialog("File", [buttons, status]);
  const { file, response, page } = await within(PATIENCE_MS, fetchFile(url, options)).catch(() => ({}));
  status.textContent = file ? file.name : whyNot(page);
  if (!file || !dialog.open) return;
  const address = URL.createObjectURL(file);
  dialog.addEventListener("close", () => URL.revokeObjectURL(address));
  buttons.append(waysToKeep(file, address));
  const canBeShown = file.type === "application/pdf" && navigator.pdfViewerEnabled !== false;
  if (canBeShown) showInFrame(dialog, file.name, response, options);
}

// Only iOS leaves a download on screen. It alone has `navigator.standalone`.
on("click", navigator.standalone ? "#page a:is([data-pdf], [download])" : "#page a[data-pdf]", (link, event) => {
  event.preventDefault();
  show(link.href);
});

on("submit", "form", (form, event) => {
  if (!form.matches("[data-pdf]") && !event.submitter?.matches("[data-pdf]")) return;
  event.preventDefault();
  event.stopPropagation(); // or htmx would send it as well
  const body = new URLSearchParams(new FormData(form));
  if (event.submitter?.name) body.append(event.submitter.name, event.submitter.value);
  show(form.action, { method: "POST", body });
}, true);
