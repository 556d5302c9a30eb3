import { TerraceError } from '../../diagnostics/error.js';
import type { Encoding } from '../../project/files/encoding.js';
import type { LakeFile } from './bytes.js';
import { ColumnSurvey } from './column-survey.js';
import { roundingError, verdictsOn, type Verdict } from './column-verdicts.js';
import type { Declaration, DeclaredColumn } from './declaration.js';
import { digitsOf, DOUBLE_DIGITS, isRounded, outgrowsDouble } from './digits.js';
import { lakeError } from './faults.js';
import { SAMPLE_ROWS, type FileSurvey } from './file-survey.js';
import { JSON_TEXT, linesOf, membersOf, type JsonLine, type Member } from './json-lines.js';
import { jsonShape, nestsDecimals } from './json-shape.js';
import { hasShape } from './row-scan.js';
import { encodingOf, storageOddities } from './text.js';

/** Objects with more keys than this are maps, and not rows. */
const MOST_KEYS = 2000;
const TEXT_OR_NUMBER = new RegExp(`${JSON_TEXT}|-?\\d[-+.\\deE]*`, 'gs');
const isNumber = (json: string): boolean => /^-?\d/.test(json);

export async function surveyJson(file: LakeFile, declaration: Declaration): Promise<FileSurvey> {
  const quick = new Members(file.path, declaration);
  if (storageOddities(file, 'utf-8').length === 0 && (await isClean(file, quick, declaration)))
    return { path: file.path, oddities: [], verdicts: quick.verdicts() };

  const encoding = await encodingOf(file);
  const members = new Members(file.path, declaration);
  for await (const lines of linesOf(file, encoding)) for (const line of lines) members.look(line);
  const verdicts = members.verdicts();
  const oddities = [
    ...storageOddities(file, encoding),
    ...members.oddities,
    ...[...verdicts.values()].flatMap(({ oddity }) => oddity ?? []),
  ];
  const lines = { start: '', row: String.raw`[ \t]*(?:\{[^\r\n]*\}[ \t]*)?\r?\n`, lineEnd: '\n', allowsMark: false };
  if (oddities.length === 0 && !(await hasShape(file, lines))) oddities.push('a byte-order mark or CR line ends');
  const rewrite = oddities.length > 0 ? () => rewritten(file, encoding, members, verdicts) : undefined;
  return { path: file.path, oddities, verdicts, rewrite };
}

async function isClean(file: LakeFile, members: Members, { columns }: Declaration): Promise<boolean> {
  try {
    if (columns.length === 0) {
      for await (const lines of linesOf(file, 'utf-8')) {
        for (const line of lines.slice(0, SAMPLE_ROWS)) members.look(line);
        break;
      }
    }
  } catch (error) {
    // The careful reading knows the encoding, and will say it better.
    if (error instanceof TerraceError) return false;
    throw error;
  }
  return members.oddities.size === 0 && hasShape(file, jsonShape([...members.columns.values()], columns.length > 0));
}

/** Follows the members of a file's objects. */
class Members {
  readonly columns: Map<string, ColumnSurvey>;
  readonly oddities = new Set<string>();
  private readonly declared: ReadonlyMap<string, string>;

  constructor(
    private readonly file: string,
    private readonly declaration: Declaration,
  ) {
    const { columns, table } = declaration;
    this.columns = new Map(columns.map((column) => [column.name, new ColumnSurvey(column.name, column, table)]));
    this.declared = new Map(columns.map(({ name }) => [name.toLowerCase(), name]));
  }

  /** With each key as it is declared, unless the object has that one too. */
  of(line: JsonLine): Member[] {
    const members = membersOf(line, this.file);
    const keys = new Set(members.map(([key]) => key));
    const named = members.map(([key, value]): Member => {
      const name = this.declared.get(key.toLowerCase()) ?? key;
      if (keys.has(name)) return [key, value];
      this.oddities.add('keys in another case');
      return [name, value];
    });
    const seen = new Set<string>();
    for (const [key] of named) {
      if (seen.has(key) && this.columns.has(key))
        throw lakeError(this.file, line.line, `An object has the key ${key} twice`, 'Remove one.');
      seen.add(key);
    }
    return named;
  }

  look(line: JsonLine): void {
    for (const [key, value] of this.of(line)) {
      if (this.declared.size === 0 && !this.columns.has(key) && this.columns.size < MOST_KEYS)
        this.columns.set(key, new ColumnSurvey(key, undefined, this.declaration.table));
      const column = this.columns.get(key);
      if (!column || value === 'null') continue;
      const { declared, facts } = column;
      if (exact(value, declared) !== value) this.oddities.add('numbers that DuckDB would round');
      if (value.startsWith('"')) {
        const text = JSON.parse(value) as string;
        if (!declared && !/^\d+[-/:]\d/.test(text)) facts.kinds.add('text');
        column.add(text, line.line);
      } else if (!declared) {
        if (/^[[{]/.test(value)) facts.kinds.add('other');
        else facts.add(value);
      } else if (
        isNumber(value) &&
        ['integer', 'decimal', 'float'].includes(declared.value.kind) &&
        isRounded(value, declared.value)
      )
        throw roundingError(key, declared, { text: value, line: line.line }, this.file);
    }
  }

  verdicts(): Map<string, Verdict> {
    const columns = [...this.columns.values()];
    const verdicts = verdictsOn(columns, { file: this.file, ...this.declaration, mayBeLocal: false });
    return new Map(verdicts.map((verdict, index) => [columns[index]?.name ?? '', verdict]));
  }
}

/** DuckDB reads a JSON number through a double, unless it is a 64-bit integer. In quotes, it keeps every digit. */
function exact(json: string, declared: DeclaredColumn | undefined): string {
  const isWhole = (number: string): boolean =>
    /^-?\d+$/.test(number) && BigInt.asIntN(64, BigInt(number)) === BigInt(number);
  if (declared && nestsDecimals(declared))
    return json.replace(TEXT_OR_NUMBER, (each) =>
      isNumber(each) && !isWhole(each) && digitsOf(each).whole > 6 ? `"${each}"` : each,
    );
  if (!isNumber(json) || isWhole(json)) return json;
  const type = declared?.value;
  const isAtRisk = !type
    ? outgrowsDouble(json)
    : type.kind === 'text'
      ? json.replace(/\.0$/, '') !== String(Number(json))
      : (type.kind === 'integer' || type.kind === 'decimal') &&
        digitsOf(json).whole + (type.kind === 'decimal' ? type.scale : 0) > DOUBLE_DIGITS;
  return isAtRisk ? `"${json}"` : json;
}

async function* rewritten(
  file: LakeFile,
  encoding: Encoding,
  members: Members,
  verdicts: ReadonlyMap<string, Verdict>,
): AsyncGenerator<string> {
  const written = ([key, json]: Member): string => {
    const [column, respell] = [members.columns.get(key), verdicts.get(key)?.respell];
    const value =
      respell && json.startsWith('"')
        ? JSON.stringify(respell(JSON.parse(json) as string) ?? null)
        : column
          ? exact(json, column.declared)
          : json;
    return `${JSON.stringify(key)}:${value}`;
  };
  for await (const lines of linesOf(file, encoding))
    yield lines.map((line) => `{${members.of(line).map(written).join(',')}}\n`).join('');
}
