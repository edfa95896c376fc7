import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { titleOfFile } from "../../../schema/values/file-title.ts";
import { api, messageOf } from "../../api/client.ts";
import { useLeaveWarning } from "../../shell/router.tsx";
import { Notice } from "../../ui/states.tsx";
import { FileDrop } from "./file-drop.tsx";

/** An audio file that has been uploaded to the edge. */
export interface Recording {
  title: string;
  audioUrl: string;
  durationSeconds: number | null;
}

interface Upload {
  file: File;
  progress: number;
  fault?: string;
}

export async function uploadMedia(
  file: File,
  kind: "audio" | "image",
  onProgress?: (fraction: number) => void,
): Promise<{ path: string; durationSeconds: number | null }> {
  const media = await api.upload<{
    path: string;
    contentType: string;
    durationSeconds: number | null;
  }>("/toy/admin/media", file, onProgress);
  if (!media.contentType.startsWith(kind)) {
    throw new Error(
      `The file is ${media.contentType}, not ${kind === "audio" ? "audio" : "a picture"}`,
    );
  }
  return media;
}

/** Uploads one file at a time, in the order of their names. One that fails holds up no other. */
export function AudioDrop({ onRecording }: { onRecording(recording: Recording): unknown }): VNode {
  const [uploads, setUploads] = useState<Upload[]>([]);
  const queue = useRef(Promise.resolve());
  useLeaveWarning(uploads.some(({ fault }) => !fault));

  function update(file: File, change: Partial<Upload>): void {
    setUploads((all) => all.map((one) => (one.file === file ? { ...one, ...change } : one)));
  }
  async function send(file: File): Promise<void> {
    try {
      const { path, durationSeconds } = await uploadMedia(file, "audio", (progress) =>
        update(file, { progress }),
      );
      const title = titleOfFile(file.name).slice(0, 200);
      await onRecording({ title, audioUrl: path, durationSeconds });
      setUploads((all) => all.filter((one) => one.file !== file));
    } catch (error) {
      update(file, { fault: messageOf(error) });
    }
  }
  function add(files: File[]): void {
    files.sort((first, second) => first.name.localeCompare(second.name, "en", { numeric: true }));
    setUploads((all) => [
      ...all.filter(({ fault }) => !fault),
      ...files.map((file) => ({ file, progress: 0 })),
    ]);
    for (const file of files) {
      queue.current = queue.current.then(() => send(file));
    }
  }

  return (
    <>
      <FileDrop
        multiple
        label="Drop audio files here, or choose them"
        hint="MP3, WAV or Ogg Opus, up to 48 MB each"
        accept=".mp3,.wav,.opus,.ogg"
        onFiles={add}
      />
      {uploads.map(({ file, progress, fault }) =>
        fault ? (
          <Notice key={file} tone="bad">
            {file.name}: {fault}
          </Notice>
        ) : (
          <label key={file} class="small">
            {file.name}
            <progress value={progress} />
          </label>
        ),
      )}
    </>
  );
}
