// Puts a time limit on a promise or a request, so that nothing waits for ever.

/** The promise's outcome, or an error once `ms` have passed. */
export function withTimeout(ms, promise) {
  let timer;
  const timeout = new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new DOMException("No answer in time", "TimeoutError")), ms);
  });
  return Promise.race([promise, timeout]).finally(() => clearTimeout(timer));
}

async function fetchText(url, options) {
  const response = await fetch(url, options);
  const text = await response.clone().text();
  return { response, text };
}

/** Gives {response, text}. It fails unless the whole body arrives within `ms`. */
export async function fetchWithTimeout(ms, url, options = {}) {
  const controller = new AbortController();
  try {
    return await withTimeout(ms, fetchText(url, { ...options, signal: controller.signal }));
  } catch (error) {
    controller.abort();
    throw error;
  }
}
