/** The settings of this section say only whether episodes are on the home page. Shows have their own lists. */
export const EPISODES_SECTION = "podcasts";

export const LIST_ORDERS = ["newest", "oldest", "title"] as const;
