/** The subscribe page of the feeds in a folder: `/tags/go/feed.xml` has `/-/feeds/tags/go/`. */
export const subscribePath = (feedOrFolder: string) => `/-/feeds${feedOrFolder.replace(/[^/]+$/, "")}`;
