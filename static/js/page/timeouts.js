// Every wait has a limit.

/** The promise's outcome, or an error once `ms` have passed. */
export function within(ms, promise) {
  let timer;
  const tooLate = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new DOMException("No answer in time", "TimeoutError")), ms);
  });
  return Promise.race([promise, tooLate]).finally(() => clearTimeout(timer));
}

/** A response whose whole body has arrived, and that body as text. Half an answer is no answer. */
export async function fetchWithin(ms, url, options = {}) {
  const controller = new AbortController();
  const whole = fetch(url, { ...options, signal: controller.signal })
    .then(async (response) => ({ response, text: await response.clone().text() }));
  try {
    return await within(ms, whole);
  } catch (error) {
    controller.abort();
    throw error;
  }
}

/** The server's reply about a kept form. Anything else, such as a hotspot's sign-in page, gives null. */
export function readReply(text) {
  try {
    const reply = JSON.parse(text);
    return typeof reply.saved === "boolean" ? reply : null;
  } catch {
    return null;
  }
}
