import { causeOf, Fault, TIMEOUT_MS } from "./finding.ts";

/** An HTTP service, with the names of the settings that an operator would change. */
export interface Service {
  url: string;
  urlSetting: string;
  keySetting?: string;
}

interface Answer {
  status: number;
  type: string;
  /** Undefined unless the body is JSON. */
  json: unknown;
}

/** One request: a POST if it has a body. A redirect is not followed, as it would carry the key. */
export async function ask(
  service: Service,
  path: string,
  headers: Record<string, string> = {},
  body?: object,
): Promise<Answer> {
  try {
    const response = await fetch(service.url + path, {
      method: body ? "POST" : "GET",
      headers: body ? { ...headers, "content-type": "application/json" } : headers,
      body: body && JSON.stringify(body),
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const type = response.headers.get("content-type") ?? "";
    return { status: response.status, type, json: await response.json().catch(() => undefined) };
  } catch (error) {
    throw unreachable(service, causeOf(error));
  }
}

export function unreachable({ url, urlSetting }: Service, cause: string): Fault {
  return new Fault(
    `No answer from ${new URL(url).host} (${cause}). Check that it is running, and ${urlSetting}.`,
  );
}

/** For an answer that is not the one hoped for. */
export function refusal({ url, urlSetting, keySetting }: Service, status: number): Fault {
  const answered = `${new URL(url).host} answered HTTP ${status}`;
  if (keySetting && (status === 401 || status === 403)) {
    return new Fault(`${answered}. Check ${keySetting}.`);
  }
  if (status === 402 || status === 429) {
    return new Fault(`${answered}. Check the account's quota and billing.`);
  }
  return new Fault(
    status >= 500
      ? `${answered}. It is failing or still starting: try again, and see its log or status page.`
      : `${answered}, but not as expected. Check ${urlSetting}.`,
  );
}
