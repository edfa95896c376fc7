import type { VNode } from "preact";
import type { ToyLimits } from "../../../workers/limits/feature.ts";
import { api } from "../../api/client.ts";
import { useResource } from "../../api/use-resource.ts";
import type { PageProps } from "../../shell/page.ts";
import { useToast } from "../../ui/feedback.tsx";
import { Checkbox, TextField } from "../../ui/fields.tsx";
import { Form, useDraft } from "../../ui/form.tsx";
import { counted } from "../../ui/format.ts";
import { Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { TimeZoneField } from "./time-zone.tsx";
import { ToyPage } from "./toy-page.tsx";

export function Limits({ params: { mac } }: PageProps): VNode {
  const limits = useResource<ToyLimits>(`/toy/device/limits/${mac}`);
  return (
    <ToyPage mac={mac}>
      {() => <Loaded resource={limits}>{(saved) => <LimitsForm saved={saved} />}</Loaded>}
    </ToyPage>
  );
}

function LimitsForm({ saved }: { saved: ToyLimits }): VNode {
  const toast = useToast();
  const { macAddress, quietHours, dailyMinutes, maxVolume } = saved;
  const [draft, bind] = useDraft({
    hasBedtime: quietHours !== null,
    from: quietHours?.from ?? "20:00",
    until: quietHours?.until ?? "07:00",
    hasAllowance: dailyMinutes !== null,
    minutes: String(dailyMinutes ?? 45),
    hasCap: maxVolume !== null,
    volume: String(maxVolume ?? 70),
    timeZone: saved.timeZone,
  });

  async function save(): Promise<void> {
    const { from, until, timeZone } = draft;
    if (draft.hasBedtime && from === until) {
      throw new Error("Choose a different time for waking up than for going to sleep.");
    }
    await api.put("/toy/device", { macAddress, timeZone });
    await api.put("/toy/device/limits", {
      macAddress,
      quietHours: draft.hasBedtime ? { from, until } : null,
      dailyMinutes: draft.hasAllowance ? Number(draft.minutes) : null,
      maxVolume: draft.hasCap ? Number(draft.volume) : null,
    });
    toast("Saved. Your toy follows this from now on");
  }

  return (
    <div class="long-form">
      <Form submitLabel="Save" onSubmit={save}>
        <Panel title="Bedtime">
          <Checkbox
            label="Set a bedtime"
            hint="Cheeko says goodbye, and will not chat until it is time to wake up."
            {...bind("hasBedtime")}
          />
          {draft.hasBedtime && (
            <div class="side-by-side">
              <TextField label="Goes to sleep" type="time" required {...bind("from")} />
              <TextField label="Wakes up" type="time" required {...bind("until")} />
            </div>
          )}
          <TimeZoneField {...bind("timeZone")} />
        </Panel>
        <Panel title="Daily allowance">
          <Checkbox
            label="Limit play each day"
            hint={`Played today: ${counted(Math.round(saved.playedSecondsToday / 60), "minute")}.`}
            {...bind("hasAllowance")}
          />
          {draft.hasAllowance && (
            <TextField
              label="Minutes a day"
              hint="Talking, songs, stories and games all count. Zero gives the toy a rest."
              type="number"
              inputMode="numeric"
              min={0}
              max={1440}
              required
              {...bind("minutes")}
            />
          )}
        </Panel>
        <Panel title="Volume">
          <Checkbox
            label="Keep the volume down"
            hint="If your child turns it up further, it goes back down after a few seconds."
            {...bind("hasCap")}
          />
          {draft.hasCap && (
            <TextField
              label={`Loudest: ${draft.volume}%`}
              type="range"
              min={0}
              max={100}
              {...bind("volume")}
            />
          )}
        </Panel>
        <p class="muted small">
          Recorded cards that the toy plays by itself are outside these limits. They work at any
          hour.
        </p>
      </Form>
    </div>
  );
}
