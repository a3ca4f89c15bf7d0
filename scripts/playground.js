// Bundles examples/playground into its folder dist, which any static host can serve, and serves it on this machine alone.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './set-up.js';

const { build, context, stop } = await import('esbuild');
const source = join(root, 'examples/playground');
const outdir = join(source, 'dist');
rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: ['index.html', 'style.css', 'main.ts', 'worker.ts'].map((name) => join(source, name)),
  loader: { '.html': 'copy', '.csv': 'text' },
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  outdir,
});

const server = await context({});
const { port } = await server.serve({ servedir: outdir, host: '127.0.0.1', port: Number(process.env.PORT ?? 8000) });
// The server is a process of esbuild's own, which could outlive this one.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop().then(() => process.exit()));
console.log(`The playground is at http://127.0.0.1:${port}/`);
