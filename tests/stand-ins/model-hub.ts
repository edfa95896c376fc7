import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";

const FILE = /^\/([^/]+\/[^/]+)\/resolve\/main\/(.+)$/;
const STORED = /^\/(?:storage|api\/resolve-cache)\/(.+)$/;
/** What the hub keeps outside Git, whatever its size. */
const LARGE = /\.(safetensors|onnx|gguf)$/;

export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const gitId = (bytes) =>
  createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");

function redirect(response, name, bytes) {
  if (LARGE.test(name)) {
    const linked = { "x-linked-etag": `"${sha256(bytes)}"`, "x-linked-size": bytes.length };
    response.writeHead(302, { location: `/storage/${name}`, ...linked }).end();
  } else {
    const location = `/api/resolve-cache/${name}`;
    response.writeHead(307, { location, "x-linked-etag": `"${gitId(bytes)}"` }).end();
  }
}

/** The Hugging Face hub on loopback. `files` maps `owner/repository/path` to a file's content. */
export async function startModelHub(files = {}) {
  const hub = {
    files: { ...files },
    /** A status for a repository: 401 for one that is gated, 503 for an outage. */
    refusals: {},
    /** The new name of a repository. */
    renamed: {},
    ignoresRange: false,
    /** For each of the next downloads: `{cutAfter}` or `{holdAfter}` some bytes, or `{spoil}`. */
    faults: [],
    /** Breaks off the download that is being held. */
    cut: () => {},
    /** No request is answered while this promise is pending. */
    held: undefined,
    /** Every request, as "HEAD /path". */
    requests: [],
    /** Each GET of a file's bytes, as `{name, range}`. */
    downloads: [],
    url: "",
    settings: {},
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };

  function resolveFile(response, repository, path) {
    const name = `${repository}/${path}`;
    if (hub.renamed[repository]) {
      const location = `/${hub.renamed[repository]}/resolve/main/${path}`;
      response.writeHead(307, { location }).end();
    } else if (hub.refusals[repository]) {
      response.writeHead(hub.refusals[repository]).end();
    } else if (name in hub.files) {
      redirect(response, name, Buffer.from(hub.files[name]));
    } else {
      // The hub does not say whether a repository is private or missing.
      const isKnown = Object.keys(hub.files).some((file) => file.startsWith(`${repository}/`));
      response.writeHead(isKnown ? 404 : 401).end();
    }
  }

  function sendFile({ method, headers: { range } }, response, name) {
    const bytes = Buffer.from(hub.files[name]);
    const from = range && !hub.ignoresRange ? Number(/^bytes=(\d+)-$/.exec(range)?.[1]) : 0;
    if (!(from < bytes.length)) {
      response.writeHead(416).end();
      return;
    }
    response.writeHead(from > 0 ? 206 : 200, {
      "content-length": bytes.length - from,
      // The storage's own hash looks like a SHA-256 of the file, but is not.
      etag: `"${LARGE.test(name) ? sha256(name) : gitId(bytes)}"`,
      ...(from > 0 && { "content-range": `bytes ${from}-${bytes.length - 1}/${bytes.length}` }),
    });
    if (method === "HEAD") {
      response.end();
      return;
    }
    hub.downloads.push({ name, range });
    const { cutAfter, holdAfter, spoil } = hub.faults.shift() ?? {};
    const body = spoil ? bytes.subarray(from).map((byte) => byte ^ 1) : bytes.subarray(from);
    if (cutAfter || holdAfter) {
      response.write(body.subarray(0, cutAfter ?? holdAfter));
      hub.cut = () => response.socket?.end();
      if (cutAfter) {
        hub.cut();
      }
    } else {
      response.end(body);
    }
  }

  const server = createServer(async (request, response) => {
    hub.requests.push(`${request.method} ${request.url}`);
    await hub.held;
    const [, repository, path] = FILE.exec(request.url) ?? [];
    const [, stored] = STORED.exec(request.url) ?? [];
    if (!["HEAD", "GET"].includes(request.method)) {
      response.writeHead(405).end();
    } else if (repository) {
      resolveFile(response, repository, path);
    } else if (stored in hub.files) {
      sendFile(request, response, stored);
    } else {
      response.writeHead(404).end();
    }
  });
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  hub.url = `http://127.0.0.1:${server.address().port}`;
  hub.settings = { MODEL_HUB_URL: hub.url };
  return hub;
}
