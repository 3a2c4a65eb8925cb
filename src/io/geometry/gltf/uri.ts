/**
 * The path that a URI names inside its file's folder, with `/` between its segments and no `.` or `..`.
 * Nothing if it has a scheme, a drive or a root, or climbs out. It is judged after decoding, as a file system sees it.
 */
export function pathInFolder(uri: string): string | undefined {
  const path = decoded(uri).replaceAll('\\', '/');
  // On Windows a colon names a drive or a stream, wherever it stands.
  if (/^\/|[:\p{Cc}]/u.test(path)) return undefined;
  const segments: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '' || segment === '.') continue;
    if (segment === '..' && segments.pop() !== undefined) continue;
    // Windows drops the dots and spaces that end a name.
    if (/^[. ]+$/.test(segment)) return undefined;
    segments.push(segment);
  }
  return segments.join('/') || undefined;
}

/** Some writers do not escape names, so a `%` that starts no escape stands for itself. */
function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
