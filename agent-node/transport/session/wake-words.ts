const CHEEKO = ["", "hi", "hey", "hello", "ok", "okay"].map((call) => `${call} cheeko`);

/** What Cheeko's Python client sends in place of a wake word. */
const TEST_CLIENT = ["hello baby"];

/** ESP-SR's WakeNet models, under the name that each reports and the one in its menu. */
const ESP_SR = `
  Alexa; Jarvis; Mycroft; Hi ESP; Hi Andy; Hi Fairy; Hi Jason; Hi Jolly; Hi Joy; Hi M Five;
  Hi Stack Chan; Hi Telly; Hi 泰力; Hi Lily; Hi 莉莉; Hi Lily or Hi 莉莉; Hi Wall E; Hi 瓦力;
  Hi Wall E or Hi 瓦力; Hey GiGi; Hey Ily; Hey Ivy; Hey Kira; Hey Printer; Hey Wanda; Hey Willow;
  Bonjour ESP; Bonjour ESP fr; こんにちは ESP; Konnichiha ESP ja; Hi 乐鑫; Hi 喵喵; Hi 小巫; Hi 小星;
  嗨乐鑫; 嗨小欧; 嗨小象; 你好小智; Ni3Hao3Xiao3Zhi4; 你好小瑞; Ni3Hao3Xiao3Rui4; 你好小安;
  nihaoxiaoan; 你好小鑫; 你好小益; 你好小脉; 你好百应; 你好东东; 你好喵伴; 你好星宝; 小爱同学;
  Xiaoaitongxue; 小美同学; 小明同学; 小康同学; 小宇同学; 喵喵同学; 小龙小龙; 小滨小滨; 小冰小冰;
  小滨小滨 小冰小冰; 小峰小峰; 小珈小珈; 小箭小箭; 小鹿小鹿; 小特小特; 小鸭小鸭; 小酥肉; 璃奈板; Linaiban
`.split(";");

/** Stock firmware's default for a custom wake word, and those that its usual server adds. */
const XIAOZHI = ["小土豆", "嘿你好呀", "你好小志", "你好小新"];

/** ESP-SR's too, but each could as well be a child's name or the answer to a riddle. */
const EVERYDAY = new Set(["Computer", "Sophia", "Astrolabe", "Blue Chip"].map(lettersOf));

/** Tells a wake word from a typed line, which toys send in the same message. */
export class WakeWords {
  readonly #known: Set<string>;

  constructor(makersOwn: string[]) {
    const words = [...CHEEKO, ...TEST_CLIENT, ...ESP_SR, ...XIAOZHI, ...makersOwn];
    this.#known = new Set(words.map(lettersOf).filter(Boolean));
  }

  /** Firmware reports a wake word before it listens, and py-xiaozhi listens before it types. */
  includes(text: string, microphoneOpen: boolean): boolean {
    const letters = lettersOf(text);
    return this.#known.has(letters) || (!microphoneOpen && EVERYDAY.has(letters));
  }
}

function lettersOf(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, "");
}
