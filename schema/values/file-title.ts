/** "03 - " and "03 " number a file; the 5 of "5 Little Ducks" does not. */
const TRACK_NUMBER = /^(?:\d{1,3} ?[-.)] +|0\d+[-. ]+)(?=\S)/;

/** A recording's title by its name alone: "03 - twinkle_star.mp3" gives "twinkle star". */
export function titleOfFile(fileName: string): string {
  const stem = fileName.replace(/(?<=.)\.\w+$/, "");
  return stem.normalize().replaceAll("_", " ").replace(TRACK_NUMBER, "").trim() || fileName;
}
