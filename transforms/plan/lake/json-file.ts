import { TerraceError } from '../../diagnostics/error.js';
import type { Encoding } from '../../project/files/encoding.js';
import type { LakeFile } from './bytes.js';
import { MOST_KEYS } from './column-facts.js';
import { ColumnSurvey } from './column-survey.js';
import { verdictsOn, type Verdict } from './column-verdicts.js';
import type { Declaration, DeclaredColumn } from './declaration.js';
import { digitsOf, DOUBLE_DIGITS, escapesDouble, outgrowsDouble } from './digits.js';
import { SAMPLE_ROWS, type FileSurvey } from './file-survey.js';
import { JSON_TEXT, linesOf, membersOf, type JsonLine, type Member } from './json-lines.js';
import { jsonShape, nestsDecimals } from './json-shape.js';
import { isNumber, lookAt, refuseRepeatedKeys } from './json-values.js';
import { hasShape } from './row-scan.js';
import { encodingOf, storageOddities } from './text.js';

/** So many lines show in which order a file has its declared keys. */
const ORDER_ROWS = 20;
const TEXT_OR_NUMBER = new RegExp(`${JSON_TEXT}|-?\\d[-+.\\deE]*`, 'gs');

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
  const keys = new Set<string>();
  try {
    for await (const lines of linesOf(file, 'utf-8')) {
      if (columns.length === 0) for (const line of lines.slice(0, SAMPLE_ROWS)) members.look(line);
      else for (const [key] of lines.slice(0, ORDER_ROWS).flatMap((line) => members.of(line))) keys.add(key);
      break;
    }
  } catch (error) {
    // The careful reading knows the encoding, and will say it better.
    if (error instanceof TerraceError) return false;
    throw error;
  }
  if (members.oddities.size > 0) return false;
  const surveys = [...members.columns.values()];
  return (await hasShape(file, jsonShape(surveys, [...keys]))) || hasShape(file, jsonShape(surveys));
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
    refuseRepeatedKeys(
      named,
      { file: this.file, line: line.line },
      (key) => this.declared.size === 0 || this.columns.has(key),
    );
    return named;
  }

  look(line: JsonLine): void {
    for (const [key, value] of this.of(line)) {
      if (this.declared.size === 0 && !this.columns.has(key) && this.columns.size < MOST_KEYS)
        this.columns.set(key, new ColumnSurvey(key, undefined, this.declaration.table));
      const column = this.columns.get(key);
      if (!column || value === 'null') continue;
      if (exact(value, column.declared) !== value) this.oddities.add('numbers that DuckDB would round');
      lookAt(value, column, { file: this.file, line: line.line });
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
  const isChanged = (number: string): boolean => outgrowsDouble(number) || escapesDouble(number);
  if (/^[[{]/.test(json) && (!declared || declared.value.kind === 'text' || /json/i.test(declared.type)))
    return json.replace(TEXT_OR_NUMBER, (each) =>
      isNumber(each) && !isWhole(each) && isChanged(each) ? `"${each}"` : each,
    );
  if (!isNumber(json) || isWhole(json)) return json;
  const type = declared?.value;
  const isAtRisk = !type
    ? isChanged(json)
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
