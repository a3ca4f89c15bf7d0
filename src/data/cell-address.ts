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
