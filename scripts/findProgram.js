import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path in the environment's `variable`, or else that of the first of `names` on PATH. */
export function findProgram(names, variable) {
  const folders = process.env.PATH.split(delimiter);
  const files = names.flatMap((name) => [name, `${name}.exe`]);
  const onPath = files.flatMap((file) => folders.map((folder) => join(folder, file)));
  const path = process.env[variable] ?? onPath.find(existsSync);
  if (!path) throw new Error(`No ${names[0]} on PATH. Install it, or set ${variable}.`);
  return path;
}
