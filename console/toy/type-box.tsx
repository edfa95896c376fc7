import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { MAX_TYPED_CHARACTERS } from "../../simulator/firmware/messages.ts";
import { Button } from "../ui/button.tsx";
import type { BrowserToy } from "./device/browser-toy.ts";

/** A turn for someone with no microphone, or who would rather not speak. */
export function TypeBox({ toy }: { toy: BrowserToy }): VNode {
  const [text, setText] = useState("");

  function submit(event: Event): void {
    event.preventDefault();
    if (text.trim() !== "") {
      toy.type(text.trim());
      setText("");
    }
  }

  return (
    <form class="type-box" onSubmit={submit}>
      <div class="field">
        <input
          type="text"
          aria-label="Type to the toy"
          placeholder="Or type to the toy"
          autocomplete="off"
          enterkeyhint="send"
          dir="auto"
          maxLength={MAX_TYPED_CHARACTERS}
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
      </div>
      <Button submit kind="primary" disabled={!toy.isReady}>
        Send
      </Button>
    </form>
  );
}
