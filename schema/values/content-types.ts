/** Recorded audio: the toy gets a manifest and plays the files itself. */
export const RECORDED_TYPES = ["music", "story_pack", "rhyme_pack", "habit_pack"] as const;
/** Text that the host speaks. */
export const SPOKEN_TYPES = ["read_only", "animal"] as const;
/** Words for the voice model. */
export const PROMPT_TYPES = ["prompt", "prompt_pack", "ai"] as const;
