/** The bit of each dot in a Braille character, by its row and then its column. */
const DOTS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
const BLANK = 0x2800;

/** A place on a canvas. Each coordinate is from 0 to 1, from the bottom left. */
export type Point = readonly [x: number, y: number];

type Pen = (text: string) => string;

/** A grid of terminal cells to draw lines on. Each cell has two dots by four, and takes the colour of its last pen. */
export class BrailleCanvas {
  readonly #cells: { dots: number; mark?: string; pen?: Pen }[][];

  constructor(
    private readonly width: number,
    private readonly height: number,
  ) {
    this.#cells = Array.from({ length: height }, () => Array.from({ length: width }, () => ({ dots: 0 })));
  }

  line(from: Point, to: Point, pen: Pen): void {
    const [[x0, y0], [x1, y1]] = [this.#dotAt(from), this.#dotAt(to)];
    const steps = Math.max(1, Math.abs(x1 - x0), Math.abs(y1 - y0));
    for (let step = 0; step <= steps; step++) {
      const [x, y] = [Math.round(x0 + ((x1 - x0) * step) / steps), Math.round(y0 + ((y1 - y0) * step) / steps)];
      const cell = this.#cells[y >> 2][x >> 1];
      cell.dots |= DOTS[(y & 3) * 2 + (x & 1)];
      cell.pen = pen;
    }
  }

  /** Puts a character in place of a cell's dots. */
  mark(at: Point, mark: string, pen: Pen): void {
    const [row, column] = this.cellAt(at);
    Object.assign(this.#cells[row][column], { mark, pen });
  }

  cellAt(point: Point): [row: number, column: number] {
    const [x, y] = this.#dotAt(point);
    return [y >> 2, x >> 1];
  }

  rows(): string[] {
    const drawn = this.#cells.map((cells) =>
      cells.map(({ dots, mark, pen }) => pen?.(mark ?? String.fromCharCode(BLANK + dots)) ?? ' '),
    );
    return drawn.map((cells) => cells.join('').trimEnd());
  }

  /** The first and the last dot are in the middle of their cells' height, where an axis has its tick. */
  #dotAt([x, y]: Point): Point {
    return [Math.round(x * (this.width * 2 - 1)), 1 + Math.round((1 - y) * (this.height - 1) * 4)];
  }
}
