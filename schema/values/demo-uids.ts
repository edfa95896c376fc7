/** The cards of a first start. They are no secret, so the browser toy offers them to anyone. */
export const DEMO_UIDS = {
  musicBox: "04C0FFEE000001",
  sky: "04C0FFEE000002",
  rhymes: "04C0FFEE000003",
  cuckoo: "04C0FFEE000004",
  wonder: "04C0FFEE000005",
};
