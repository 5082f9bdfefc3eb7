/** A field of a form or a query. PHP and some other clients number a list's items, as in `category[0]`. */
export function readFieldName(field: string): { name: string; index?: number; isHtml: boolean } {
  const [, name = field, index, html] = /^([^[]*)(?:\[(\d{0,9})\])?(\[html\])?$/.exec(field) ?? [];
  return { name, index: index ? Number(index) : undefined, isHtml: html !== undefined };
}
