import type { VNode } from "preact";
import type { ChildProfile } from "../../../schema/values/child.ts";
import { TextArea, TextField } from "../../ui/fields.tsx";
import { Form, useDraft } from "../../ui/form.tsx";

const MAX_INTERESTS = 30;
const LONGEST_INTEREST = 100;

/** The parts of a child's profile that a parent fills in. */
export type ProfileFields = Omit<ChildProfile, "id" | "age">;

interface ProfileFormProps {
  child?: ChildProfile;
  submitLabel: string;
  onSave(fields: ProfileFields): Promise<void>;
}

export function ProfileForm({ child, submitLabel, onSave }: ProfileFormProps): VNode {
  const [draft, bind] = useDraft({
    name: child?.name ?? "",
    dateOfBirth: child?.dateOfBirth ?? "",
    gender: child?.gender ?? "",
    interests: child?.interests.join(", ") ?? "",
    primaryLanguage: child?.primaryLanguage ?? "",
    additionalNotes: child?.additionalNotes ?? "",
  });

  async function save(): Promise<void> {
    const interests = draft.interests.split(",").flatMap((interest) => interest.trim() || []);
    if (
      interests.length > MAX_INTERESTS ||
      interests.some(({ length }) => length > LONGEST_INTEREST)
    ) {
      throw new Error(`List up to ${MAX_INTERESTS} things that they love, in a few words each.`);
    }
    await onSave({ ...draft, dateOfBirth: draft.dateOfBirth || null, interests });
  }

  return (
    <Form submitLabel={submitLabel} onSubmit={save}>
      <TextField
        label="Name"
        hint="What Cheeko calls them. A nickname is fine."
        maxLength={100}
        required
        {...bind("name")}
      />
      <TextField
        label="Birthday"
        hint="So that words and games suit their age."
        type="date"
        min="1900-01-01"
        max={new Date().toISOString().slice(0, 10)}
        {...bind("dateOfBirth")}
      />
      <TextField
        label="Things they love"
        hint="With commas between: dinosaurs, drawing"
        {...bind("interests")}
      />
      <div class="side-by-side">
        <TextField label="Language" maxLength={64} {...bind("primaryLanguage")} />
        <TextField label="Gender" maxLength={32} {...bind("gender")} />
      </div>
      <TextArea
        label="Anything else Cheeko should know"
        maxLength={2000}
        {...bind("additionalNotes")}
      />
      <p class="muted small">
        Only the name is needed. What you write here goes to the AI service that gives Cheeko its
        voice, so leave out surnames, addresses and schools.
      </p>
    </Form>
  );
}
