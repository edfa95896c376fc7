import type { VNode } from "preact";
import type { GameName } from "../../../schema/events/games.ts";
import type { Progress } from "../../../workers/games/feature.ts";
import { useResource } from "../../api/use-resource.ts";
import type { PageProps } from "../../shell/page.ts";
import { formatAgo, formatNumber } from "../../ui/format.ts";
import { Facts, Panel } from "../../ui/layout.tsx";
import { EmptyState, Loaded } from "../../ui/states.tsx";
import { ChildPage } from "./child-page.tsx";

const TITLES: Record<GameName, string> = {
  math_game: "Sums",
  riddle_game: "Riddles",
  word_ladder: "Word ladder",
};

export function Games({ params: { id } }: PageProps): VNode {
  const progress = useResource<Progress>("/toy/game/progress", { childId: id });
  return (
    <ChildPage id={id}>
      {({ name }) => (
        <Loaded resource={progress}>
          {(games) =>
            games.length === 0 ? (
              <EmptyState icon="star" title="No games yet">
                {name} can ask the toy for sums, riddles or a word ladder. You can also choose a
                game as its character, in the toy's settings.
              </EmptyState>
            ) : (
              <>
                {games.map((played) => (
                  <Game key={played.game} played={played} />
                ))}
                <p class="muted small">
                  Cheeko can mishear an answer, so take these as fun, not as a test.
                </p>
              </>
            )
          }
        </Loaded>
      )}
    </ChildPage>
  );
}

function Game({ played }: { played: Progress[number] }): VNode {
  const { game, correct, attempts, wins, bestStreak, highestLevel, lastPlayedAt } = played;
  const level: [string, string][] =
    game === "math_game" && highestLevel ? [["Highest level", `${highestLevel} of 8`]] : [];
  return (
    <Panel title={TITLES[game]}>
      <Facts
        facts={[
          ["Right answers", `${formatNumber(correct)} of ${formatNumber(attempts)}`],
          ["Most in a row", bestStreak],
          ["Games won", formatNumber(wins)],
          ...level,
          ["Last played", formatAgo(lastPlayedAt)],
        ]}
      />
    </Panel>
  );
}
