import type { VNode } from "preact";
import { Button } from "../ui/button.tsx";
import { useConfirm } from "../ui/feedback.tsx";
import { Checkbox, TextField } from "../ui/fields.tsx";
import { Facts, Panel } from "../ui/layout.tsx";
import type { BrowserToy } from "./device/browser-toy.ts";

export function HardwarePanel({ toy }: { toy: BrowserToy }): VNode {
  const confirm = useConfirm();
  const { volume, battery = { level: 0, charging: false } } = toy.hardware;

  function askToReset(): void {
    confirm({
      title: "Reset this toy?",
      message:
        "It gets a new MAC and a new blank card, and this browser can never be the old toy " +
        "again. The old toy's records stay on the server.",
      action: "Reset the toy",
      run: async () => void toy.factoryReset(),
      done: "This is a new toy",
    });
  }

  const actions = (
    <>
      <Button onClick={() => void toy.restart()}>Restart</Button>
      <Button kind="quiet" onClick={askToReset}>
        Factory reset
      </Button>
    </>
  );
  return (
    <Panel title="Inside the toy" actions={actions}>
      <p class="muted">
        Try saying “Turn your light blue”, “Speak more softly” or “How is your battery?”
      </p>
      <div class="grid tight insides">
        <TextField
          label="Volume"
          type="range"
          value={String(volume)}
          onValue={(value) => toy.adjust({ volume: Number(value) })}
        />
        <TextField
          label="Battery"
          type="range"
          value={String(battery.level)}
          onValue={(value) => toy.adjust({ battery: { ...battery, level: Number(value) } })}
        />
        <Checkbox
          label="Charging"
          value={battery.charging}
          onValue={(charging) => toy.adjust({ battery: { ...battery, charging } })}
        />
        <Facts facts={[["MAC", toy.identity.mac]]} />
      </div>
    </Panel>
  );
}
