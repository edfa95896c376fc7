import type { ContentType } from "../../../schema/values/card-answer.ts";
import { DEMO_UIDS } from "../../../schema/values/demo-uids.ts";

/** One item of a demo pack: words to speak, or a tune to play. */
export interface DemoItem {
  title: string;
  text?: string;
  /** Notes for the music box; see `playTune`. */
  tune?: string;
}

interface DemoCard {
  uid: string;
  pack: { packCode: string; name: string; contentType: ContentType; items: DemoItem[] };
}

export const DEMO_CARDS: DemoCard[] = [
  {
    uid: DEMO_UIDS.musicBox,
    pack: {
      packCode: "MUSICBOX",
      name: "Music Box",
      contentType: "music",
      items: [
        { title: "Good Morning, Sun", tune: "C E G E A G - E D E G E D C - -" },
        { title: "Puddle Jumping", tune: "G E G E A A G - F D F D G G C -" },
        { title: "Sleepy Snail", tune: "E - D - C - D E G - E - D - C -" },
      ],
    },
  },
  {
    uid: DEMO_UIDS.sky,
    pack: {
      packCode: "SKY",
      name: "Why Is the Sky Blue?",
      contentType: "prompt",
      items: [{ title: "The sky", text: "Tell me why the sky is blue, in a way I can picture." }],
    },
  },
  {
    uid: DEMO_UIDS.rhymes,
    pack: {
      packCode: "RHYMES",
      name: "Pocket Rhymes",
      contentType: "read_only",
      items: [
        {
          title: "The Sock",
          text: "I had two socks, but now have one. The other left to see the sun. It sent a card from far away: I like the beach. I think I'll stay.",
        },
        {
          title: "Moon Soup",
          text: "The moon fell in my bowl tonight, all round and wobbly, small and white. I chased it with my little spoon, and ate the soup, but not the moon.",
        },
      ],
    },
  },
  {
    uid: DEMO_UIDS.cuckoo,
    pack: {
      packCode: "CUCKOO",
      name: "The Cuckoo",
      contentType: "animal",
      items: [
        {
          title: "Cuckoo",
          text: "The cuckoo is a grey bird that sings its own name. Listen!",
          tune: "G E - - G E - -",
        },
      ],
    },
  },
  {
    uid: DEMO_UIDS.wonder,
    pack: {
      packCode: "WONDER",
      name: "I Wonder",
      contentType: "prompt_pack",
      items: [
        { title: "Sleeping fish", text: "Do fish ever go to sleep?" },
        { title: "Rain", text: "Where does the rain come from?" },
        { title: "Purring", text: "Why do cats purr?" },
      ],
    },
  },
];
