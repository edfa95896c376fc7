import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { readUid, readUidToEnrol, UidFormat } from "../../schema/values/card-uid.ts";
import { EspImageError, readEspImage } from "../../schema/values/esp-image.ts";
import { checkTemplate } from "../../template/template.ts";
import { CardList } from "../../workers/card-files/card-list.ts";
import { openFile } from "../../workers/card-files/open-file.ts";
import { ApiError } from "../../workers/http/api-error.ts";
import { firmwareImage } from "../support/firmware-image.ts";
import { workbook } from "../support/workbook.ts";
import { damageBytes, damageText } from "./damage.ts";
import { fuzz } from "./fuzz.ts";

const wordsOf = (text) => text.split(" ");

test("card UIDs", async () => {
  const sound = ["04A3B2C1", "04:a3:b2:c1:d0:00:01", "0x04 A3 B2 C1", "0077836993", "163,45761"];
  const words = wordsOf("0 4 8 88 A f : - , . 0x E+");
  await fuzz("UIDs", {
    damaged: (random) => [
      damageText(random, random.pick(sound), words),
      random.pick([undefined, ...UidFormat.options]),
    ],
    read(input) {
      const { uid } = readUid(...input);
      if (uid !== undefined) {
        expect(readUid(uid).uid).toBe(uid);
      }
      return readUidToEnrol(...input).uid;
    },
  });
});

test("firmware images", async () => {
  const sound = [{}, { hashAppended: false }, { signed: true }].map((kind) =>
    firmwareImage({ codeBytes: 64, ...kind }),
  );
  await fuzz("Firmware images", {
    damaged: (random) => damageBytes(random, random.pick(sound)),
    read: readEspImage,
    Refusal: EspImageError,
  });
});

async function readCards(bytes) {
  const { header } = await openFile(bytes, {});
  const list = new CardList(header, undefined);
  for (const row of header.table.rows()) {
    list.add(row);
  }
  list.refuseIfFaulty();
  return true;
}

test("CSV imports", async () => {
  const csv = 'rfidUid,packCode,notes,active\n04A3B2C1,ZOO,"Café, ""new""",no\n04A3B2C2,,,1\n';
  const words = [...wordsOf(', ; " "" = sep=; uid'), "\t", "\r\n"];
  await fuzz("CSV imports", {
    damaged(random) {
      const encoding = random.pick(["utf8", "utf8", "utf16le", "latin1"]);
      return random.below(2)
        ? Buffer.from(damageText(random, csv, words), encoding)
        : damageBytes(random, Buffer.from(csv, encoding));
    },
    read: readCards,
    Refusal: ApiError,
  });
});

test("xlsx imports, as a zip and as the XML inside", async () => {
  const sheets = {
    Cards: [
      ["rfidUid", "packCode", "notes", "active"],
      ["04A3B2C1", "ZOO", { attributes: 't="inlineStr"', xml: "<is><t>a</t></is>" }, false],
      [12_345_678, null, { attributes: 's="1"', xml: "<v>45000</v>" }],
    ],
  };
  const sound = workbook(sheets);
  const parts = Object.entries(unzipSync(sound)).map(([path, xml]) => [path, strFromU8(xml)]);
  const words = wordsOf('< > </ /> <c> <row> <v> <si> r="XFD9" t="e" &#x110000; _xD800_ ../ 9999');
  await fuzz("xlsx imports", {
    damaged(random) {
      const [path, xml] = random.pick(parts);
      return random.below(2)
        ? damageBytes(random, sound)
        : workbook(sheets, { [path]: damageText(random, xml, words) });
    },
    read: readCards,
    Refusal: ApiError,
  });
});

test("prompt templates", async () => {
  const sound = [
    "Hi {{ child_name | default('friend') | upper }}, you are {{ (child_age | int) * 2 + 1 }}.",
    "{% if child_age is defined and child_age > 5 %}a{% elif not age_group %}b{% endif %}",
    "{% for fact in long_term_memories[:3] %}{{ loop.index }}. {{ fact[-1] ~ '!' }}{% endfor %}",
    "{% set pets = {'a': [1, 2]} %}{{ pets['a'] | join(', ') if pets else 'x'.strip() }}",
    "{# note #}{%- raw -%}{{ a }}{% endraw %}{% for n in range(3) %}{{ n % 2 }}{% endfor %}",
  ];
  const words = [
    ...wordsOf("{{ }} {% %} {# #} ( ) [ ] { } : , . | - + * // ** = ~ r/ 1 99999 none range("),
    ...wordsOf("if else is not in for set macro").map((word) => ` ${word} `),
  ];
  await fuzz("Templates", {
    damaged: (random) => damageText(random, random.pick(sound), words),
    read: (template) => checkTemplate(template).length === 0,
  });
});
