import type { VNode } from "preact";
import type { Hardware } from "../../simulator/firmware/tools.ts";

type Light = Hardware["light"];

const RAINBOW_STEPS = 12;
const LOW_BATTERY = 20;

/** In its default mode the light follows the toy's phase, which the style sheet sees to. */
export function lightStyle({
  mode,
  red,
  green,
  blue,
  rainbowSpeedMs,
}: Light): Record<string, string> {
  if (mode === "rainbow") {
    return { "--light": "#ff5d73", "--rainbow-time": `${RAINBOW_STEPS * rainbowSpeedMs}ms` };
  }
  return mode === "custom" ? { "--light": `rgb(${red} ${green} ${blue})` } : {};
}

function describe({ mode, red, green, blue }: Light): string {
  const hex = [red, green, blue].map((part) => part.toString(16).padStart(2, "0")).join("");
  if (mode === "custom") {
    return hex === "000000" ? "off" : `#${hex}`;
  }
  return mode === "rainbow" ? "rainbow" : "auto";
}

export function Gauges({ hardware }: { hardware: Hardware }): VNode {
  const { light, volume, battery } = hardware;
  return (
    <ul class="gauges">
      <li>
        <span class="light-dot" />
        {`Light ${describe(light)}`}
      </li>
      <li>
        <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
          <path d="M3 9v6h4l5 4V5L7 9z" />
          <path d={volume === 0 ? "M16 9l6 6M22 9l-6 6" : "M16 9q2 3 0 6"} />
          {volume > 50 && <path d="M19 6q4.5 6 0 12" />}
        </svg>
        <span class="visually-hidden">Volume </span>
        {`${volume}%`}
      </li>
      {battery && (
        <li>
          <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
            <path d="M1 7h19v10H1zM23 11v2" />
            <rect
              class={battery.level <= LOW_BATTERY ? "charge low" : "charge"}
              x="3"
              y="9"
              height="6"
              width={0.15 * battery.level}
            />
          </svg>
          <span class="visually-hidden">Battery </span>
          {`${battery.level}%${battery.charging ? ", charging" : ""}`}
        </li>
      )}
    </ul>
  );
}
