import type { Benchmark } from "../benchmark.ts";
import { commands } from "./commands.ts";
import { voiceDelay } from "./delay.ts";
import { emptyRoom } from "./empty-room.ts";
import { hearing, recognisers } from "./hearing.ts";
import { threeChildren } from "./three-children.ts";

export const voiceBenchmarks: Benchmark[] = [
  voiceDelay,
  recognisers,
  hearing,
  emptyRoom,
  commands,
  threeChildren,
];
