import { textOf, type XmlRecord } from "../xml-records.js";
import { timeOf } from "./records.js";

/** Matches the markup that common membership plugins put around restricted content. */
const GATE_IN_TEXT =
  /<!-- wp:(?:jetpack\/paywall|premium-content\/|pmpro\/membership|memberpress\/|restrict-content)|\[(members?|membership|members_logged_in|members_access|private|restrict|restricted|is_paid|s2If|mepr-(?:active|show|hide)|pms-restrict|wcm_restrict|swpm_protected|um_loggedin|loggedin|logged_in|hide|passster|content_protector)[\s\]].*\[\/\1\]/is;
/** Matches the metadata with which those plugins restrict a whole post. */
const GATE_IN_META =
  /^(?:_jetpack_newsletter_access|_members_access_role|_is_paid|rcp_access_level|rcp_subscription_level|pms-content-restrict-user-status|_wpmem_block|s2member_ccaps_req|passster_activate_protection|patreon-level)$/;
const OPEN_TO_ALL = /^(?:0|everybody|none|false|a:0:\{\})?$/i;

const BY_STATUS: Record<string, string> = { draft: "a draft", pending: "pending review", private: "private" };

/** Returns why an item is not public, if it is not. An unknown status hides it. */
export function hiddenAs(item: XmlRecord, meta: Map<string, string[]>, exportedAt: number): string | undefined {
  const status = textOf(item, "wp:status");
  if (status !== "publish" && status !== "future") return BY_STATUS[status] ?? `with the status "${status}"`;
  if (item.children.some(({ name, text }) => name === "wp:post_password" && text.trim())) return "password-protected";
  const isGated = [...meta].some(
    ([key, values]) => GATE_IN_META.test(key) && !values.every((value) => OPEN_TO_ALL.test(value)),
  );
  // A post about these plugins may quote their markup as code.
  const text = textOf(item, "content:encoded").replace(/<code>[^<]{0,200}<\/code>/g, "");
  if (isGated || GATE_IN_TEXT.test(text)) return "members-only";
  const due = timeOf(item, "wp:post_date_gmt") || timeOf(item, "wp:post_date");
  return status === "future" && !(due > exportedAt) ? "past its schedule, and never published" : undefined;
}

/** Returns why an item is not imported as an entry, if it is not. */
export function skippedAs(item: XmlRecord, types: string[]): string | undefined {
  const type = textOf(item, "wp:post_type") || "post";
  const status = textOf(item, "wp:status");
  if (type !== "post" && type !== "page" && !types.includes(type))
    return /^(?:wp_|acf-|revision|custom_css|customize_changeset|oembed_cache|user_request)/.test(type)
      ? "internal to WordPress"
      : `of the type ${type}, which --type ${type} would import as pages`;
  return status === "trash" ? "in the trash" : status === "auto-draft" ? "started but never saved" : undefined;
}
