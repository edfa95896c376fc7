import { trackByIdCall } from "../../../schema/calls/config/bookmarks.ts";
import type { PlayableTrack } from "../../../schema/calls/library.ts";
import type { Sound } from "../../audio/sound.ts";
import type { Ending, Playback, SkillContext } from "../../conversation/skill.ts";
import type { Bookmarks } from "./bookmarks.ts";
import { type Playlist, playlistOf } from "./playlist.ts";

/** A story picks up a little early, so that the child finds the thread. */
const REWIND_MS = 2000;
/** All that a host that is killed can lose. */
const MARK_EVERY_MS = 30_000;

function subjectOf({ id }: PlayableTrack): string {
  return `story:${id}`;
}

/** Keeps a toy's place in each story. */
export class Stories {
  readonly #services: SkillContext["services"];
  readonly #bookmarks: Bookmarks;

  constructor(services: SkillContext["services"], bookmarks: Bookmarks) {
    this.#services = services;
    this.#bookmarks = bookmarks;
  }

  /** The last story that the toy heard, unless it was heard to the end. */
  async unfinished(signal: AbortSignal): Promise<Playlist | undefined> {
    const latest = [...this.#bookmarks.all()].find(([subject]) => subject.startsWith("story:"));
    if (!latest || latest[1].position === 0) {
      return undefined;
    }
    const id = Number(latest[0].slice("story:".length));
    const track = await this.#services.edge.call(trackByIdCall, { id }, signal);
    return track?.kind === "story" ? playlistOf(track, { kind: "story" }, "search") : undefined;
  }

  rewind(track: PlayableTrack): void {
    if (track.kind === "story") {
      this.#bookmarks.mark(subjectOf(track), 0);
    }
  }

  async tell(
    track: PlayableTrack,
    playback: Playback,
    from: (ms: number) => Sound,
  ): Promise<Ending> {
    const subject = subjectOf(track);
    const stoppedAt = this.#bookmarks.positionIn(subject);
    const fromMs = Math.max(0, stoppedAt - REWIND_MS);
    // Stopping again and again must not walk the story backwards.
    const mark = (): void =>
      this.#bookmarks.mark(subject, Math.max(stoppedAt, Math.round(fromMs + playback.playedMs)));
    const { clock } = this.#services;
    let cancelTimer = clock.after(MARK_EVERY_MS, function markAgain(): void {
      mark();
      cancelTimer = clock.after(MARK_EVERY_MS, markAgain);
    });
    // At once, since the host may be closing its outbox.
    playback.signal.addEventListener("abort", mark);
    const ending = await playback.play(from(fromMs));
    playback.signal.removeEventListener("abort", mark);
    cancelTimer();
    if (ending === "played") {
      this.rewind(track);
    } else if (ending === "failed" && playback.playedMs > 0) {
      mark();
    }
    return ending;
  }
}
