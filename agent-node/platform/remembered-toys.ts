/** The size of each table in which a host keeps something of a toy between its connections. */
export const MAX_REMEMBERED_TOYS = 20_000;
