// The WebKit and Firefox tests put this first in every page. See page_errors.py.
{
  const note = (error) => {
    const earlier = JSON.parse(localStorage.getItem("uncaught errors") ?? "[]");
    localStorage.setItem("uncaught errors", JSON.stringify([...earlier, `${location.pathname}: ${error}`]));
  };
  addEventListener("error", (event) => note(event.message));
  addEventListener("unhandledrejection", (event) => note(event.reason));
  addEventListener("securitypolicyviolation", (event) => note(`${event.violatedDirective} blocked ${event.blockedURI}`));
}
