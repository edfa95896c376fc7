/** How often the edge does its chores where no cron trigger runs them. As in wrangler.toml. */
export const CHORE_INTERVAL_MS = 15 * 60_000;
