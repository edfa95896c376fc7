import type { ComponentType } from "preact";
import type { IconName } from "../ui/icon.tsx";

/** What the router gives to the page that it shows. */
export interface PageProps {
  /** The path's `:name` parts. */
  params: Record<string, string | undefined>;
}

/** One page of the console: where it is, who may open it and what it shows. */
export interface ConsolePage {
  /** Below /console, with `:name` for a parameter. The first page that fits is shown. */
  path: string;
  title: string;
  access: "public" | "user" | "admin";
  /** A page with an icon has an entry in the navigation. */
  icon?: IconName;
  /** A dynamic import, so that the page's code loads when it is first shown. */
  load(): Promise<ComponentType<PageProps>>;
}

/** A group in the navigation. */
export interface Area {
  heading: string;
  pages: ConsolePage[];
}

export function matchPath(pattern: string, path: string): PageProps["params"] | undefined {
  const expression = new RegExp(`^${pattern.replace(/:(\w+)/g, "(?<$1>[^/]+)")}/?$`);
  const match = expression.exec(path);
  return match ? { ...match.groups } : undefined;
}
