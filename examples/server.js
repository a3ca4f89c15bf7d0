// A server that keeps one answer up to date, and keeps no rows.
//
//   node examples/server.js 8080
//   curl localhost:8080/events --data-binary @examples/requests.jsonl
//   curl localhost:8080/
//   curl localhost:8080/state | curl localhost:8081/state --data-binary @-    # merges it into another server
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { BykeyError, file, materialize } from 'bykey';

const view = await materialize(`
  SELECT req.path, COUNT(*) AS requests, AVG(res.ms) AS mean, APPROX_QUANTILE(res.ms, 0.95) AS p95
  FROM events GROUP BY ALL ORDER BY requests DESC`);

const ROUTES = {
  'GET /': async () => JSON.stringify(await view.rows(), null, 2),
  'GET /state': () => view.save(),
  // Each body is read first, so that a slow sender does not hold up the view's other calls.
  'POST /events': async (request) => view.add(file(await buffer(request), { format: 'jsonl' })),
  'POST /state': async (request) => view.merge(await buffer(request)),
};

const server = createServer(async (request, response) => {
  const route = ROUTES[`${request.method} ${request.url}`];
  try {
    if (route) response.end(await route(request));
    else response.writeHead(404).end(`Try ${Object.keys(ROUTES).join(', ')}`);
  } catch (error) {
    // The view is as it was, so the sender can mend its rows and send them again.
    response.writeHead(error instanceof BykeyError ? 400 : 500, { 'content-type': 'text/plain' }).end(error.message);
  }
});
server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () =>
  console.log(`http://127.0.0.1:${server.address().port}`),
);
