import type { VNode } from "preact";
import type { SavedChild } from "../../../workers/children/fields.ts";
import type { CharacterChoice } from "../../../workers/children/read-routes.ts";
import type { Toy } from "../../../workers/toys/toy.ts";
import { api } from "../../api/client.ts";
import { useResource } from "../../api/use-resource.ts";
import type { PageProps } from "../../shell/page.ts";
import { navigate } from "../../shell/router.tsx";
import { useSession } from "../../shell/session.tsx";
import { Button } from "../../ui/button.tsx";
import { useConfirm, useToast } from "../../ui/feedback.tsx";
import { Select, TextField } from "../../ui/fields.tsx";
import { Form, useDraft } from "../../ui/form.tsx";
import { Panel } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { nameOfToy } from "../household.ts";
import { ToyPage } from "./toy-page.tsx";

export function Settings({ params: { mac } }: PageProps): VNode {
  return (
    <ToyPage mac={mac}>
      {(toy) => (
        <>
          <About toy={toy} />
          <Parting toy={toy} />
        </>
      )}
    </ToyPage>
  );
}

function About({ toy }: { toy: Toy }): VNode {
  const { account } = useSession();
  const ownerId = toy.ownerId ?? account?.id;
  const profiles = useResource<SavedChild[]>("/toy/child/list", { ownerId });
  const characters = useResource<CharacterChoice[]>("/toy/character/list");
  return (
    <Panel title="About this toy">
      <Loaded resource={profiles}>
        {(people) => (
          <Loaded resource={characters}>
            {(choices) => <AboutForm toy={toy} people={people} characters={choices} />}
          </Loaded>
        )}
      </Loaded>
    </Panel>
  );
}

interface AboutFormProps {
  toy: Toy;
  people: SavedChild[];
  characters: CharacterChoice[];
}

function AboutForm({ toy, people, characters }: AboutFormProps): VNode {
  const toast = useToast();
  const playing = characters.find(({ id, isDefault }) =>
    toy.characterId === null ? isDefault : id === toy.characterId,
  );
  const [draft, bind] = useDraft({
    name: toy.name ?? "",
    childId: String(toy.childId ?? ""),
    characterId: String(playing?.id ?? ""),
  });
  const optionsOf = (rows: { id: number; name: string }[]): [string, string][] =>
    rows.map(({ id, name }) => [String(id), name]);

  async function save(): Promise<void> {
    const chosen = characters.find(({ id }) => String(id) === draft.characterId);
    await api.put("/toy/device", {
      macAddress: toy.macAddress,
      name: draft.name.trim() || null,
      childId: Number(draft.childId) || null,
      ...(chosen &&
        chosen !== playing && {
          characterId: chosen.isDefault ? null : chosen.id,
          mode: chosen.mode,
        }),
    });
    toast("Saved");
  }

  return (
    <Form submitLabel="Save" onSubmit={save}>
      <TextField
        label="Toy's name"
        hint="For you to tell your toys apart."
        maxLength={100}
        {...bind("name")}
      />
      <Select
        label="Plays with"
        options={[["", "No one in particular"], ...optionsOf(people)]}
        {...bind("childId")}
      />
      <Select
        label="Character"
        hint="Who the toy pretends to be. Your child can also ask it for another."
        options={optionsOf(characters)}
        {...bind("characterId")}
      />
    </Form>
  );
}

function Parting({ toy }: { toy: Toy }): VNode {
  const confirm = useConfirm();
  const { macAddress } = toy;
  const rePair = (): void =>
    confirm({
      title: "Pair this toy again?",
      message:
        "It stops talking until you switch it off and on, and enter the new code that it says.",
      action: "Pair again",
      run: () =>
        api.post("/toy/device/re-pair", { macAddress }).then(() => navigate("/family/toys/new")),
      done: "Switch the toy off and on to hear its code",
    });
  const giveUp = (): void =>
    confirm({
      title: `Give up ${nameOfToy(toy)}?`,
      message:
        "Its name, limits, favourites and places in stories are cleared for good. Your child's profile, memories and conversations stay with you.",
      action: "Give it up",
      run: () => api.post("/toy/device/unclaim", { macAddress }).then(() => navigate("/family")),
      done: "The toy is ready for another family",
    });
  return (
    <>
      <Panel title="After a reset">
        <p>
          A toy that was reset no longer knows that it is yours. Pair it again, and all is as it
          was.
        </p>
        <div class="row">
          <Button icon="key" onClick={rePair}>
            Pair again
          </Button>
        </div>
      </Panel>
      <Panel title="Passing it on">
        <p>
          Give the toy up before it goes to another family. They will see nothing of yours here.
        </p>
        <div class="row">
          <Button kind="danger" icon="leave" onClick={giveUp}>
            Give up this toy
          </Button>
        </div>
      </Panel>
    </>
  );
}
