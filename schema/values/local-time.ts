/** A moment as the clock and calendar of one time zone show it. */
export interface LocalTime {
  /** YYYY-MM-DD. */
  date: string;
  /** HH:MM, on the 24-hour clock. */
  time: string;
  hour: number;
  /** In English. */
  weekday: string;
}

const FIELDS: Intl.DateTimeFormatOptions = {
  year: "numeric",
  month: "2-digit",
  day: "2-digit",
  weekday: "long",
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
};

/** Making a format takes far longer than using it. There are a few hundred zones. */
const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(timeZone: string): Intl.DateTimeFormat {
  const zone = timeZone.toLowerCase();
  const format = formats.get(zone) ?? new Intl.DateTimeFormat("en", { timeZone, ...FIELDS });
  formats.set(zone, format);
  return format;
}

/** What the calendar and the clock say in a time zone. */
export function localTime(now: Date | number, timeZone: string): LocalTime {
  const parts = formatFor(timeZone).formatToParts(now);
  const part = (type: string): string => parts.find((each) => each.type === type)?.value ?? "";
  return {
    date: `${part("year")}-${part("month")}-${part("day")}`,
    time: `${part("hour")}:${part("minute")}`,
    hour: Number(part("hour")),
    weekday: part("weekday"),
  };
}
