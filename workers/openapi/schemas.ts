import * as z from "zod";

/** A JSON Schema, as zod writes one. */
export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Turns zod schemas into the document's, and keeps those that others refer to. */
export class Schemas {
  readonly named: Record<string, JsonSchema> = {};

  /** As written on the wire, which is what a schema takes in, for replies as for requests. */
  describe(schema: z.ZodType): JsonSchema {
    const { $schema: _dialect, ...json } = z.toJSONSchema(schema, {
      io: "input",
      unrepresentable: "any",
      override: tidy,
    });
    const text = JSON.stringify(json);
    if (!text.includes('"$ref":"#')) {
      return JSON.parse(text);
    }
    // zod's references start from the schema's own root, so it needs an address in the document.
    const name = `Nested${Object.keys(this.named).length}`;
    const $ref = `#/components/schemas/${name}`;
    this.named[name] = JSON.parse(text.replaceAll('"$ref":"#', `"$ref":"${$ref}`));
    return { $ref };
  }
}

/** Drops the bounds that every integer has, and shows a flag in a query as the boolean it is. */
function tidy({
  zodSchema,
  jsonSchema,
}: {
  zodSchema: z.core.$ZodTypes;
  jsonSchema: JsonSchema;
}): void {
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) {
    delete jsonSchema.maximum;
  }
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) {
    delete jsonSchema.minimum;
  }
  const { def } = zodSchema._zod;
  if (def.type === "pipe" && def.out._zod.def.type === "boolean") {
    jsonSchema.type = "boolean";
  }
}
