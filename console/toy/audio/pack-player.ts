import * as z from "zod";

const Files = z.array(z.object({ index: z.number(), url: z.url({ protocol: /^https?$/ }) }));

/** The recordings and pictures of a pack, as the host lists them for a toy. */
export const Manifest = z.object({ skill_name: z.string(), audio: Files, images: Files });
export type Manifest = z.infer<typeof Manifest>;

/** The item of a pack that is playing now. */
export interface Track {
  packName: string;
  /** From 1. */
  position: number;
  count: number;
  imageUrl: string | undefined;
}

interface PackListener {
  onTrack(track: Track): void;
  /** Several times a second, while there is sound. */
  onProgress(): void;
  onFault(message: string): void;
  onEnd(): void;
}

/** Plays a recorded pack from its manifest, as a toy does from its SD card. */
export class PackPlayer {
  /** An element can play a file from any origin, where `fetch` would need CORS. */
  readonly #element = new Audio();
  readonly #listener: PackListener;
  #manifest?: Manifest;
  #at = 0;

  constructor(listener: PackListener) {
    this.#listener = listener;
    this.#element.onended = () => this.#playAt(this.#at + 1);
    this.#element.ontimeupdate = () => listener.onProgress();
    this.#element.onerror = () => {
      if (this.#manifest) {
        const { skill_name: name } = this.#manifest;
        listener.onFault(`Track ${this.#at + 1} of “${name}” could not be loaded or played.`);
        this.#playAt(this.#at + 1);
      }
    };
  }

  /** Safari lets an element play later only if it was loaded during a press. */
  wake(): void {
    if (!this.#manifest) {
      this.#element.load();
    }
  }

  set gain(gain: number) {
    this.#element.volume = gain;
    this.#element.muted = gain === 0;
  }

  play(manifest: Manifest): void {
    this.#manifest = manifest;
    if (manifest.audio.length === 0) {
      this.#listener.onFault(`“${manifest.skill_name}” has no audio yet.`);
    }
    this.#playAt(0);
  }

  skip(step: 1 | -1): void {
    const count = this.#manifest?.audio.length ?? 1;
    this.#playAt((this.#at + step + count) % count);
  }

  stop(): void {
    this.#manifest = undefined;
    this.#element.removeAttribute("src");
    this.#element.load();
  }

  #playAt(at: number): void {
    const file = this.#manifest?.audio[at];
    if (!this.#manifest || !file) {
      this.stop();
      this.#listener.onEnd();
      return;
    }
    const { skill_name: packName, audio, images } = this.#manifest;
    const imageUrl = images.find(({ index }) => index === file.index)?.url;
    this.#at = at;
    this.#element.src = file.url;
    this.#listener.onTrack({ packName, position: at + 1, count: audio.length, imageUrl });
    // A bad file also raises `onerror`, and a play that another cut short is no fault.
    this.#element.play().catch((error: DOMException) => {
      if (error.name === "NotAllowedError") {
        this.#listener.onFault("The browser blocked the sound. Allow it for this site.");
        this.#playAt(audio.length);
      }
    });
  }
}
