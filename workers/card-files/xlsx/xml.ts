import { Parser } from "htmlparser2";
import { damaged } from "./zip.ts";

/** One XML element in a workbook. */
export interface Element {
  /** Names lose their namespace prefix, which differs from one writer to the next. */
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

const MAX_DEPTH = 32;
/** Excel's longest cell has 32,767 characters. */
const MAX_ELEMENT_LENGTH = 1024 * 1024;
const STEP_LENGTH = 64 * 1024;

/** Each element called `wanted`, whole, while the rest of the document is let go. */
export function* elementsNamed(wanted: string, chunks: Iterable<Uint8Array>): Generator<Element> {
  const ready: Element[] = [];
  const open: Element[] = [];
  let depth = 0;
  let held = 0;
  const parser = new Parser(
    {
      onopentag(prefixed, attributes): void {
        const name = prefixed.slice(prefixed.indexOf(":") + 1);
        if (++depth > MAX_DEPTH) {
          throw damaged();
        }
        if (open.length > 0 || name === wanted) {
          const element: Element = { name, attributes, children: [], text: "" };
          open.at(-1)?.children.push(element);
          open.push(element);
        }
      },
      ontext(text): void {
        const element = open.at(-1);
        if (element) {
          element.text += text;
        }
      },
      onclosetag(): void {
        depth--;
        const element = open.pop();
        if (open.length === 0) {
          held = 0;
          ready.push(...(element ? [element] : []));
        }
      },
    },
    { xmlMode: true },
  );
  const decoder = new TextDecoder();
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += STEP_LENGTH) {
      const text = decoder.decode(chunk.subarray(start, start + STEP_LENGTH), { stream: true });
      held += text.length;
      if (held > MAX_ELEMENT_LENGTH) {
        throw damaged();
      }
      parser.write(text);
      yield* ready.splice(0);
    }
  }
  if (depth > 0) {
    throw damaged();
  }
}

export function childNamed(name: string, parent: Element): Element | undefined {
  return parent.children.find((child) => child.name === name);
}
