/** The address of a file that is installed beside this code. */
export function besideThisCode(name: string): URL {
  // A bundler that sees `import.meta.url` inside `new URL` tries to copy the file, or warns that it cannot.
  const [here] = [import.meta.url];
  return new URL(name, here);
}
