// Calls to the service's public routes.

const BUSY = 503;
const TRIES_WHEN_BUSY = 5;
const SECONDS_BETWEEN_TRIES = 2;

let key = "";

export function useKey(given) {
  key = given;
}

/** Why there is no answer. Its faults have the shape of the service's `errors`. */
export class Refusal extends Error {
  constructor(faults, code = "invalid") {
    super(faults[0].message);
    Object.assign(this, { faults, code });
  }
}

export const get = (route, signal) => call(route, { signal });

/** Send a job: its `route`, its `files` by part, and the rest of its `request`. */
export function post({ route, files, request }, signal, format = "json") {
  const body = new FormData();
  body.append("request", JSON.stringify(request));
  for (const [part, file] of Object.entries(files)) body.append(part, file);
  return call(`${route}?format=${format}`, { method: "POST", body, signal });
}

/** The answer, as a Blob. */
async function call(address, options, tries = TRIES_WHEN_BUSY) {
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  let response, content;
  try {
    response = await fetch(address, { ...options, headers, cache: "no-store" });
    content = await response.blob();
  } catch {
    options.signal?.throwIfAborted();
    const message = "The service cannot be reached, or it broke off, as it may if a file is too large. Try again.";
    throw new Refusal([{ message }], "unreachable");
  }
  if (response.ok) return content;
  if (response.status !== BUSY || tries === 1) throw await refusalOf(response.status, content);
  await new Promise((resume) => setTimeout(resume, 1000 * SECONDS_BETWEEN_TRIES));
  return call(address, options, tries - 1);
}

export const parsed = async (content) => JSON.parse(await content.text());

async function refusalOf(status, content) {
  const problem = await parsed(content).catch(() => null);
  if (problem?.errors?.length) return new Refusal(problem.errors, problem.code);
  // A proxy answers in its own way.
  const cause = { 413: "The file is too large for it.", 504: "The work took too long for it." }[status] ?? "Try again.";
  return new Refusal([{ message: `A server on the way to the service answered with status ${status}. ${cause}` }]);
}
