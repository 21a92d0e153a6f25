const STORAGE_KEY = "haklab-secret";
const LIMIT_MS = 12_000;

export class ApiError extends Error {
  /** 0 if the master was not reached. */
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Kept for this tab only. It is never a cookie, so no other site can have it sent. */
export const secret = {
  get: (): string | null => sessionStorage.getItem(STORAGE_KEY),
  set: (value: string | null): void =>
    value === null ? sessionStorage.removeItem(STORAGE_KEY) : sessionStorage.setItem(STORAGE_KEY, value),
  /** Asks the user. It resolves to false if they decline. */
  ask: (): Promise<boolean> => Promise.resolve(false),
};

/** Resolves only for a good answer. */
export async function request(
  method: string,
  path: string,
  body?: unknown,
  signal?: AbortSignal,
): Promise<Response> {
  const isFile = body instanceof Blob;
  const token = secret.get();
  let response: Response;
  try {
    response = await fetch(path, {
      method,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body !== undefined && !isFile && { "content-type": "application/json" }),
      },
      body: isFile || body === undefined ? body : JSON.stringify(body),
      signal: signal ?? (isFile ? undefined : AbortSignal.timeout(LIMIT_MS)),
    });
  } catch {
    throw new ApiError(0, "the master does not answer");
  }
  if (response.ok) return response;
  // Sent again and again, a secret that has been changed would lock its owner out.
  if (response.status === 401 && token === secret.get()) secret.set(null);
  const { error } = (await response.json().catch(() => ({}))) as { error?: string };
  throw new ApiError(response.status, error ?? `the master answered ${response.status}`);
}

export async function get<T>(path: string, signal?: AbortSignal): Promise<T> {
  return (await request("GET", path, undefined, signal)).json() as Promise<T>;
}

/** For what needs the secret: asks for it first if need be. */
export async function admin(method: string, path: string, body?: unknown): Promise<Response> {
  if (!secret.get() && !(await secret.ask())) throw new ApiError(401, "this needs the admin secret");
  return request(method, path, body);
}

export function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
