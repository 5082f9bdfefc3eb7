import { UPLOAD_NAME } from "../uploads.js";

const AT_END = new RegExp(`(?:^|/)(${UPLOAD_NAME.source})$`);

/** The name of the upload at a URL, before or after it is committed. A folder for pictures has one for each year. */
export const uploadNameAt = (url: string): string | undefined =>
  AT_END.exec(url)?.[1] ?? AT_END.exec(url.replace(/(?<=\/\d{4})\/(?=[^/]*$)/, "-"))?.[1];
