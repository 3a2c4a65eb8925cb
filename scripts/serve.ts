import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { pipeline } from 'node:stream';
import type { Rolldown } from 'vite';

/** From a URL path, such as `/scan.laz`, to its content or to a file on disk. */
export type Routes = Record<string, string | Uint8Array | { file: string }>;

export function routesOf({ output }: Rolldown.RolldownOutput): Routes {
  return Object.fromEntries(output.map((file) => [`/${file.fileName}`, 'code' in file ? file.code : file.source]));
}

const types: Record<string, string> = {
  '': 'text/html; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/** Cross-origin isolation gives a page fine timers and shared memory. */
const isolation = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/** Serves `routes`, and nothing else, on the loopback interface (a secure context) while `use` runs. */
export async function withServer<T>(
  routes: Routes,
  use: (url: string) => Promise<T>,
  headers: Record<string, string> = {},
): Promise<T> {
  const server = createServer((request, response) => {
    const path = (request.url ?? '/').split('?')[0];
    const body = Object.hasOwn(routes, path) ? routes[path] : undefined;
    const type = types[extname(path)] ?? 'application/octet-stream';
    const missing = path === '/favicon.ico' ? 204 : 404;
    response.writeHead(body === undefined ? missing : 200, { 'Content-Type': type, ...isolation, ...headers });
    // A failed read breaks the connection, which fails the page's fetch.
    if (typeof body === 'object' && 'file' in body) pipeline(createReadStream(body.file), response, () => {});
    else response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
