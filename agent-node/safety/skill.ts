import type { DialogueEvent } from "../conversation/dialogue.ts";
import type { Skill, SkillSource, Stage } from "../conversation/skill.ts";
import type { Services } from "../services.ts";
import type { HostSettings } from "../settings.ts";
import { Curfew } from "../skills/limits/curfew.ts";
import { PlayLedger } from "../skills/limits/play-ledger.ts";
import { withSafetyRules } from "./preamble.ts";
import { Watch } from "./watch.ts";

export function safetySkill(_settings: HostSettings, services: Services): SkillSource {
  const ledger = new PlayLedger(services);
  return { create: (stage) => guard(stage, ledger), close: async () => ledger.close() };
}

function guard(stage: Stage, ledger: PlayLedger): Skill {
  const curfew = new Curfew(stage, ledger);
  const watch = new Watch(stage, () => !curfew.leaving);

  function follow(event: DialogueEvent): void {
    if (event.type === "withheld") {
      watch.toyWithheld(event.text);
    }
    if (event.type !== "transcribed") {
      return;
    }
    curfew.stir();
    if (event.speaker === "child") {
      watch.childSpoke(event.whole ?? false);
    } else {
      watch.toySpoke();
    }
  }

  return {
    amend: (prompt) =>
      withSafetyRules(prompt, stage.config().child?.age ?? null, watch.stoppedReply),
    begin: () => curfew.begin(),
    receive: (event) => curfew.withholds(event),
    follow,
    reconfigured: () => curfew.reconfigured(),
    transcriptClosed: (transcript) => watch.finish(transcript),
  };
}
