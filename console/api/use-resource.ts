import { useEffect, useState } from "preact/hooks";
import { api, CHANGED, messageOf, type Query, withQuery } from "./client.ts";

/** Data that a page fetches from the edge, and how the fetching is going. */
export interface Resource<Data> {
  /** The last answer. It stays while a new query on the same path is on its way. */
  data: Data | undefined;
  error: string | undefined;
  loading: boolean;
  reload(): void;
}

interface Answer<Data> {
  path?: string | undefined;
  url?: string;
  data?: Data | undefined;
  error?: string;
}

/** Reads a route now, after every write, and every `refreshMs` while the tab shows. */
export function useResource<Data>(
  path: string | undefined,
  query: Query = {},
  refreshMs?: number,
): Resource<Data> {
  const url = path && withQuery(path, query);
  const [answer, setAnswer] = useState<Answer<Data>>({});
  const [round, setRound] = useState(0);
  const reload = (): void => setRound((count) => count + 1);

  useEffect(() => {
    if (!url) {
      return;
    }
    let wanted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    function readLater(): void {
      timer = setTimeout(() => (document.hidden ? readLater() : reload()), refreshMs);
    }
    function settle(update: (last: Answer<Data>) => Answer<Data>): void {
      if (wanted) {
        setAnswer(update);
        if (refreshMs) {
          readLater();
        }
      }
    }
    api.get<Data>(url).then(
      (data) => settle(() => ({ path, url, data })),
      (error) =>
        settle((last) => ({
          ...(last.url === url ? last : { path, url }),
          error: messageOf(error),
        })),
    );
    addEventListener(CHANGED, reload);
    return () => {
      wanted = false;
      clearTimeout(timer);
      removeEventListener(CHANGED, reload);
    };
  }, [url, round, refreshMs]);

  return {
    data: answer.path === path ? answer.data : undefined,
    error: answer.url === url ? answer.error : undefined,
    loading: url !== undefined && answer.url !== url,
    reload,
  };
}
