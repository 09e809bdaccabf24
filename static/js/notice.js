// When a form could not be sent, the page stays as it is, with what was typed, and says so.
import { element, on, onPage } from "./page.js";

const notice = document.getElementById("notice");

export function notify(text, link) {
  notice.replaceChildren(text);
  if (link) notice.append(" ", element("a", link));
  notice.hidden = false;
}

onPage(() => (notice.hidden = true));
on("click", "#notice", () => (notice.hidden = true));

document.addEventListener("htmx:after:request", (event) => {
  const { response, text } = event.detail.ctx;
  if (!response.headers.has("Soilapp-Notice") && response.status < 500) return;
  event.preventDefault();
  const signIn = response.status === 401 && { href: "/sign-in", target: "_blank", textContent: "Sign in" };
  notify(response.headers.has("Soilapp-Notice") ? text : "The server is not answering properly. Try again.", signIn);
});

document.addEventListener("htmx:error", ({ detail: { ctx } }) => {
  if (!ctx?.request.headers["HX-Boosted"]) return;
  const saving = ctx.request.method === "POST";
  notify(saving ? "Not saved: the server cannot be reached. What you typed is still here; try again." : "The server cannot be reached.");
});
