const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };

export type Paint = Readonly<Record<keyof typeof CODES, (text: string) => string>>;

export const PLAIN = paintWith(() => String);

const COLOURED = paintWith((code) => (text) => text && `\x1b[${code}m${text}\x1b[0m`);

/** Whether a stream is a terminal that understands escape sequences. */
export function isScreen(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== 'dumb';
}

export function paintFor(stream: NodeJS.WriteStream): Paint {
  return isScreen(stream) && !process.env.NO_COLOR ? COLOURED : PLAIN;
}

/** The cells in a line of a stream. Off a terminal there is no limit, unless `COLUMNS` sets one. */
export function widthOf(stream: NodeJS.WriteStream): number {
  return stream.columns || Number.parseInt(process.env.COLUMNS ?? '', 10) || (stream.isTTY ? 80 : Infinity);
}

function paintWith(painter: (code: number) => Paint['bold']): Paint {
  return Object.fromEntries(Object.entries(CODES).map(([name, code]) => [name, painter(code)])) as Paint;
}
