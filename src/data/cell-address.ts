/** A spreadsheet's name for a column, counted from 0: A to Z, then AA. */
export function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** The column, counted from 0, of an address such as `AB12` in capitals. */
export function columnIndex(address: string): number {
  let number = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) number = number * 26 + address.charCodeAt(i) - 64;
  return number - 1;
}

/** `B2:D10`, `B:D`, `2:10`, or `B2` for all from there on. Rows and columns count from 0, and both ends are included. */
export function parseRange(text: string): { top: number; bottom: number; left: number; right: number } | undefined {
  const match = /^(?=\w)([A-Z]{0,3})([1-9]\d*)?(?::(?=\w)([A-Z]{0,3})([1-9]\d*)?)?$/.exec(
    text.toUpperCase().replaceAll('$', ''),
  );
  if (!match) return undefined;
  const [, first, firstRow = 1, last, lastRow = Infinity] = match;
  const [top, bottom] = [Number(firstRow) - 1, Number(lastRow) - 1];
  const [left, right] = [Math.max(0, columnIndex(first)), last ? columnIndex(last) : Infinity];
  return top <= bottom && left <= right ? { top, bottom, left, right } : undefined;
}
