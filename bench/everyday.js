// Data of the kind that people have: an export of orders, and a log of requests. Keys are long, and many never repeat.
import { randomFrom } from './random.js';

const pickFrom = (random, items) => items[Math.floor(random() * items.length)];
/** From 0 to `count`, where small numbers are far more likely. */
const skewed = (random, count) => Math.floor(count ** random()) - 1;

function uuid(random) {
  const hex = () =>
    Math.floor(random() * 2 ** 32)
      .toString(16)
      .padStart(8, '0');
  return (hex() + hex() + hex() + hex()).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

const NAMES = ['ana', 'bruno', 'chidi', 'dagny', 'emeka', 'farah', 'goran', 'hana', 'ines', 'jun', 'kwame'];
const DOMAINS = ['example.com', 'mail.example.org', 'example.net', 'post.example'];
const COUNTRIES = 'US DE GB FR BR IN JP CA AU NL SE ES IT MX PL NG KR ZA AR NO'.split(' ');
const STATUSES = ['paid', 'paid', 'paid', 'paid', 'shipped', 'shipped', 'shipped', 'refunded', 'cancelled', 'pending'];
const THINGS = ['Desk lamp', 'Wool socks', 'Steel bottle', 'Notebook', 'Trail shoes', 'Tea pot', 'Phone case'];
const START = Date.UTC(2024, 0, 1);
const TWO_YEARS = 731 * 86_400_000;

/** Lines of CSV, with one customer for every five orders. */
export function* orders(count) {
  const random = randomFrom(7);
  yield 'order_id,created_at,email,country,product,status,quantity,price,discount\n';
  for (let row = 0; row < count; row++) {
    const [customer, product] = [Math.floor((random() * count) / 5), skewed(random, 5000)];
    const cells = [
      uuid(random),
      new Date(START + ((row + random()) * TWO_YEARS) / count).toISOString().slice(0, 19).replace('T', ' '),
      `${NAMES[customer % 11]}.${customer.toString(36)}@${DOMAINS[customer % 4]}`,
      COUNTRIES[skewed(random, 21)],
      `"${THINGS[product % 7]}, model ${product}"`,
      pickFrom(random, STATUSES),
      1 + skewed(random, 9),
      (1 + random() * 200).toFixed(2),
      random() < 0.1 ? pickFrom(random, ['0.05', '0.1', '0.25']) : '',
    ];
    yield `${cells.join(',')}\n`;
  }
}

/** Lines of JSON, each with two nested objects. */
export function* requests(count) {
  const random = randomFrom(9);
  for (let row = 0; row < count; row++) {
    const status = pickFrom(random, [200, 200, 200, 200, 200, 200, 200, 304, 404, 500]);
    const line = {
      time: new Date(START + row * 400).toISOString(),
      level: status === 500 ? 'error' : status === 404 ? 'warn' : 'info',
      req: {
        method: pickFrom(random, ['GET', 'GET', 'GET', 'POST', 'PUT']),
        url: `/api/v1/items/${skewed(random, 20_000)}`,
        user: `u${Math.floor((random() * count) / 15)}`,
      },
      res: { status, ms: Math.round(2000 ** random() * 10) / 10, bytes: Math.floor(random() * 50_000) },
      msg: `request ${uuid(random)} completed`,
    };
    yield `${JSON.stringify(line)}\n`;
  }
}
