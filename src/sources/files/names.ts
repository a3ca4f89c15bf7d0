/** Hidden files, markers such as `_SUCCESS`, and the lock files of spreadsheets. `_id=7` is a partition. */
const HIDDEN = /^\.|^_[^=]*$|^~\$|_\$folder\$$|^(thumbs\.db|desktop\.ini)$/i;
const DOCUMENT =
  /^(readme|licen[cs]e)(\.txt)?$|\.(md|pdf|docx?|html?|ya?ml|png|jpe?g|svg|py|ipynb|sql|sh|crc|md5|sha\d+)$/i;

export function isHidden(name: string): boolean {
  return HIDDEN.test(name);
}

/** Whether a file of this name, in a folder or an archive, lies beside a table and is no part of it. */
export function isBesideData(name: string): boolean {
  return isHidden(name) || DOCUMENT.test(name);
}
