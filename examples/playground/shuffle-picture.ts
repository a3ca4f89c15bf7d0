import { counted } from '../../src/data/errors';
import type { PlanNode } from '../../src/index';
import { svg } from './dom';

const [WIDTH, HEIGHT] = [320, 262];
const MOST_PARTITIONS = 8;
const MOST_GROUP_DOTS = 5;
const GAP = 8;
/** Where each band of the picture starts. */
const Y = { partitions: 22, combiners: 68, shuffle: 90, groups: 208 };
/** Each stands for some of the keys. */
const COLOURS = ['#4269d0', '#efb118', '#ff725c', '#3ca951'];

/**
 * Draws one aggregation: the partitions, their combiners, the shuffle and the groups. The dots are a sketch, and the
 * counts are measured. The ribbons are as wide as the share of the rows that crossed the shuffle.
 */
export function shufflePicture({
  inputs,
  partitions = 1,
  shuffled = 0,
  rows: groups = 0,
  mapSideCombine,
}: PlanNode): SVGElement {
  const read = inputs[0]?.rows ?? 0;
  const sources = slots(Math.min(Math.max(1, partitions), MOST_PARTITIONS));
  const targets = slots(Math.min(Math.max(1, groups), COLOURS.length));
  const lane = Math.min(14, (sources[0].width - 6) / targets.length);
  const thickness = shuffled === 0 ? 0 : Math.max(1, lane * Math.min(1, shuffled / read));
  const [top, crossing, bottom] = [
    `${counted(read, 'row')} in ${counted(partitions, 'partition')}`,
    `${counted(shuffled, 'record')} shuffled`,
    `${mapSideCombine ? 'merged' : 'gathered'} into ${counted(groups, 'group')}`,
  ];

  const shapes = sources.flatMap((source, s) => {
    const ribbons = targets.map((target, t) => {
      const from = source.middle + (t - (targets.length - 1) / 2) * lane;
      const to = target.middle + (s - (sources.length - 1) / 2) * Math.min(lane, (target.width - 6) / sources.length);
      const bend = (Y.shuffle + Y.groups) / 2;
      const start = mapSideCombine ? `M${from} ${Y.shuffle}` : `M${from} ${Y.partitions + 36}V${Y.shuffle}`;
      const ribbon = svg('path', {
        d: `${start}C${from} ${bend} ${to} ${bend} ${to} ${Y.groups}`,
        stroke: COLOURS[t],
        'stroke-width': thickness,
      });
      if (!mapSideCombine) return [ribbon];
      return [
        svg('path', { d: `M${from} ${Y.partitions + 36}V${Y.combiners}`, stroke: COLOURS[t], 'stroke-width': lane }),
        ribbon,
      ];
    });
    const combiner = [
      box(source, Y.combiners, 22, 'combiner'),
      label(source.middle, Y.combiners + 15, source.width > 56 ? 'combine' : '+'),
    ];
    return [
      ...ribbons.flat(),
      box(source, Y.partitions, 36),
      ...dots(source, s, targets.length),
      ...(mapSideCombine ? combiner : []),
    ];
  });
  const results = targets.flatMap((target, t) => {
    const length = Math.min(MOST_GROUP_DOTS, Math.ceil((groups - t) / targets.length));
    const own = Array.from({ length }, (_, i) => dot(target.middle + (i - (length - 1) / 2) * 13, Y.groups + 14, 5, t));
    return [box(target, Y.groups, 28), ...own];
  });
  const pill = 20 + crossing.length * 7.5;
  const middle = (Y.shuffle + Y.groups) / 2;
  const summary = `${top}, ${mapSideCombine ? 'each combined first' : 'not combined'}; ${crossing}; ${bottom}`;
  return svg(
    'svg',
    { class: 'shuffle', viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: 'img', 'aria-label': summary },
    label(WIDTH / 2, 14, top),
    ...shapes,
    svg('rect', { class: 'pill', x: (WIDTH - pill) / 2, y: middle - 12, width: pill, height: 24, rx: 12 }),
    label(WIDTH / 2, middle + 4, crossing, 'count'),
    ...results,
    label(WIDTH / 2, HEIGHT - 8, bottom),
  );
}

interface Slot {
  readonly middle: number;
  readonly width: number;
}

/** Places for so many boxes side by side. */
function slots(count: number): Slot[] {
  const width = Math.min(120, (WIDTH - 2 - GAP * (count - 1)) / count);
  return Array.from({ length: count }, (_, i) => ({
    middle: WIDTH / 2 + (i - (count - 1) / 2) * (width + GAP),
    width,
  }));
}

/** Rows of mixed keys. */
function dots({ middle, width }: Slot, partition: number, colours: number): SVGElement[] {
  const across = Math.floor((width - 4) / 9);
  return Array.from({ length: 3 * across }, (_, i) => {
    const colour = Math.floor(Math.abs(Math.sin(i * 7 + partition * 13 + 1)) * 100) % colours;
    return dot(
      middle + ((i % across) - (across - 1) / 2) * 9,
      Y.partitions + 9 + Math.floor(i / across) * 9,
      3,
      colour,
    );
  });
}

function dot(cx: number, cy: number, r: number, colour: number): SVGElement {
  return svg('circle', { cx, cy, r, fill: COLOURS[colour] });
}

function box({ middle, width }: Slot, y: number, height: number, kind = ''): SVGElement {
  return svg('rect', { class: kind, x: middle - width / 2, y, width, height, rx: 5 });
}

function label(x: number, y: number, text: string, kind = ''): SVGElement {
  return svg('text', { class: kind, x, y }, text);
}
