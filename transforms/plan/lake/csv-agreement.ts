import { keyOf, namesIn, type CsvFrame } from './csv-headers.js';
import type { Declaration } from './declaration.js';
import { excerpt, lakeError } from './faults.js';

/** Throws for a file whose columns are not those of the table. */
export function requireSameColumns(frames: readonly CsvFrame[], declaration: Declaration): void {
  if (declaration.columns.length > 0) refuseMoved(frames, declaration);
  else refuseUnlike(frames);
}

/** Columns are matched by position, so a known name in another place would put its values in the wrong column. */
function refuseMoved(frames: readonly CsvFrame[], { columns }: Declaration): void {
  const headed = frames.flatMap(({ file, header }) =>
    header && header.fields.length >= columns.length ? [{ file, header, keys: header.fields.map(keyOf) }] : [],
  );
  const groups = new Map<string, { by: string; keys: readonly string[]; count: number }>();
  for (const { file, keys } of headed) {
    const group = groups.get(keys.join()) ?? { by: `${file.path} has it`, keys, count: 0 };
    groups.set(keys.join(), { ...group, count: group.count + 1 });
  }
  const declared = { by: 'the source declares it', keys: columns.map(({ name }) => keyOf(name)) };
  for (const { by, keys: wanted } of [declared, ...[...groups.values()].sort((a, b) => b.count - a.count)]) {
    for (const { file, header, keys } of headed) {
      const index = keys.findIndex(
        (key, place) =>
          key !== '' && key !== wanted[place] && wanted.includes(key) && keys[wanted.indexOf(key)] !== key,
      );
      if (index < 0) continue;
      const name = excerpt(namesIn(header)[index] ?? '');
      const message = `The column ${name} has moved: ${by} as column ${wanted.indexOf(keys[index] ?? '') + 1}, but it is column ${index + 1}`;
      const remedy =
        "CSV columns are matched by position. Put them in the order of the source's 'columns', or give the file a source of its own.";
      throw lakeError(file.path, header.line, message, remedy);
    }
  }
}

/** With no declared columns, the warehouse matches the files' columns by name, and takes those of the first. */
function refuseUnlike(frames: readonly CsvFrame[]): void {
  const columnsOf = ({ header, width }: CsvFrame): string =>
    header
      ? namesIn(header)
          .map((name) => name.toLowerCase())
          .sort()
          .join(', ')
      : `${width} columns`;
  const [first, ...rest] = frames.filter(({ width }) => width > 0);
  const other = first && rest.find((frame) => columnsOf(frame) !== columnsOf(first));
  if (!other) return;
  const message = `${first.file.path} has ${excerpt(columnsOf(first))}, but there are other columns, ${excerpt(columnsOf(other))}`;
  throw lakeError(
    other.file.path,
    other.skipped || 1,
    message,
    "Give the files the same columns, or declare each with its 'data_type' to match them by position.",
  );
}
