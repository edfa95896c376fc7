import type { Mac } from "../../schema/values/mac.ts";
import type { Services } from "../services.ts";
import type { Link, LinkEvent, OpenConversation } from "../transport/link.ts";
import { Configs } from "./configs.ts";
import type { ConversationSettings } from "./settings.ts";
import type { SkillSource } from "./skill.ts";
import { Visit } from "./visit.ts";

export interface Conversations {
  open: OpenConversation;
  /** Ends every conversation, records it, lets the skills finish their work, and closes the voice. */
  close(): Promise<void>;
}

export function createConversations(
  settings: ConversationSettings,
  services: Services,
  skills: SkillSource[],
): Conversations {
  const surroundings = { settings, services, skills };
  const configs = new Configs(services);
  const visits = new Map<Mac, Visit>();
  let closing = false;

  services.onNotice((notice) => {
    configs.forget(notice);
    for (const visit of visits.values()) {
      visit.notice(notice);
    }
  });

  function open(link: Link): (event: LinkEvent) => void {
    const { mac } = link.toy;
    if (closing) {
      link.close("shutdown");
    }
    if (link.closed.aborted) {
      return () => {};
    }
    visits.get(mac)?.link.close("replaced");
    const visit = new Visit(link, surroundings, configs);
    visits.set(mac, visit);
    link.closed.addEventListener("abort", () => visits.get(mac) === visit && visits.delete(mac));
    const receive = (event: LinkEvent): void => visit.receive(event);
    return services.voice.detection?.marking(receive, link.closed) ?? receive;
  }

  async function close(): Promise<void> {
    closing = true;
    for (const visit of visits.values()) {
      visit.link.close("shutdown");
    }
    await Promise.all(skills.map((skill) => skill.close?.()));
    await services.voice.close();
  }

  return { open, close };
}
