import type { Act } from "../../conversation/floor.ts";
import type { Stage } from "../../conversation/skill.ts";

/** Time for the model to close its turn, which is when it reports what the turn cost. */
const HANG_UP_AFTER_MS = 2000;

/** Hangs up on the model meanwhile. Its next session learns from the transcript what was played. */
export function performAlone(stage: Stage, act: Act): Promise<void> {
  const { session } = stage.dialogue;
  function hangUp(): void {
    session.shut();
    session.refresh();
  }
  return stage.perform((recital) => {
    if (session.state === "connected") {
      const cancel = stage.services.clock.after(HANG_UP_AFTER_MS, hangUp);
      recital.signal.addEventListener("abort", cancel);
    } else {
      hangUp();
    }
    return act(recital);
  });
}
