import type { CsvRecord } from '../../project/csv/records.js';
import { refuseRepeats } from '../../project/csv/table.js';
import { keyOf, namesIn, type CsvFrame } from './csv-headers.js';
import type { Declaration } from './declaration.js';
import { excerpt, FETCH_AGAIN, lakeError } from './faults.js';

/** Throws for a file whose columns are not those of the table. */
export function requireSameColumns(frames: readonly CsvFrame[], declaration: Declaration): void {
  for (const { file, header } of frames) if (header) refuseRepeats(namesIn(header), file.path, header.line);
  if (declaration.columns.length > 0) {
    refuseMoved(frames, declaration);
    refuseStubs(frames, declaration);
  } else refuseUnlike(frames);
}

/** A file that ends within the skipped lines has no row to fail on, so its header must show that it is the table's. */
function refuseStubs(frames: readonly CsvFrame[], { table, columns }: Declaration): void {
  const hasRows = ({ lastLine, skipped }: CsvFrame): boolean => lastLine > skipped;
  const keysOf = ({ fields }: CsvRecord): string => `${fields.map(keyOf).join().replace(/,+$/, '')},`;
  const usual = new Set(frames.flatMap((frame) => (frame.header && hasRows(frame) ? [keysOf(frame.header)] : [])));
  const known = [keysOf({ fields: columns.map(({ name }) => name), line: 0 }), ...usual];
  for (const frame of frames) {
    const { file, header, records, lastLine, delimiter, hasSeparatorLine } = frame;
    if (hasRows(frame) || lastLine <= (hasSeparatorLine ? 1 : 0)) continue;
    const last = header ?? records.at(-1);
    const keys = last ? keysOf(last) : '';
    if (known.some((each) => each === keys || (last && table.csv.jaggedRows && each.startsWith(keys)))) continue;
    const isCut = known.some((each) => each.startsWith(keys.slice(0, -1)));
    if (header && usual.size === 0 && !isCut) continue;
    const held = last
      ? `, and ${excerpt(last.fields.join(delimiter))} is not the table's header`
      : ' and no whole header';
    throw lakeError(file.path, last?.line ?? 1, `The file has no rows${held}`, `It may be cut off. ${FETCH_AGAIN}`);
  }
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
          .map((name) => excerpt(name.toLowerCase()))
          .sort()
          .join(', ')
      : `${width} columns`;
  const [first, ...rest] = frames.filter(({ width }) => width > 0);
  const other = first && rest.find((frame) => columnsOf(frame) !== columnsOf(first));
  if (!other) return;
  const message = `${first.file.path} has ${columnsOf(first)}, but there are other columns, ${columnsOf(other)}`;
  throw lakeError(
    other.file.path,
    other.skipped || 1,
    message,
    "Give the files the same columns, or declare each with its 'data_type' to match them by position.",
  );
}
