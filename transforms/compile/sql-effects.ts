import { namesIn, type NameUse } from './sql-names.js';
import { codeTokens } from './sql-text.js';

/** What one statement does, as far as its first words tell. */
export interface Effect {
  /**
   * `session` changes only the connection, and `transaction` begins or ends one. `write` changes a relation's rows or
   * columns, and `dress` what it has beside them: indexes, constraints, comments, grants. `export` writes a file.
   */
  readonly kind: 'read' | 'session' | 'transaction' | 'create' | 'write' | 'drop' | 'dress' | 'export' | 'unknown';
  readonly sql: string;
  /** The relation that it acts on. */
  readonly target?: NameUse | undefined;
  readonly creates?: 'table' | 'view' | 'function' | undefined;
}

const NAME = String.raw`\S+(?: \. \S+)*`;
const LONGEST_HEAD = 40;

/** Over a statement's first words. The first that matches decides, and the target is the name that comes next. */
const FORMS: readonly (readonly [RegExp, Effect['kind'], 'target'?])[] = [
  [/^explain analy[sz]e /, 'unknown'],
  [/^(select|from|values|table|describe|desc|show|explain|summarize|pivot|unpivot|\() /, 'read'],
  [/^(begin|start|commit|end|rollback|abort|checkpoint|force checkpoint) /, 'transaction'],
  [/^create (or replace )?temp(orary)? (table|view) (if not exists )?/, 'session', 'target'],
  [/^(set|reset|use|pragma|load|install|prepare|create (or replace )?temp(orary)?) /, 'session'],
  [/^create table if not exists /, 'write', 'target'],
  [/^create (or replace )?(table|view|macro|function) (if not exists )?/, 'create', 'target'],
  [/^drop (table|view) (if exists )?/, 'drop', 'target'],
  [
    /^(create (unique )?index|(create|drop) (row access )?policy|grant|revoke) (\S+ )*?on (table |view )?/,
    'dress',
    'target',
  ],
  [/^comment on (table|view|column) /, 'dress', 'target'],
  [/^(vacuum analy[sz]e|vacuum|analy[sz]e) /, 'dress', 'target'],
  [/^drop index /, 'dress'],
  [
    new RegExp(
      `^alter (table|view) (if exists )?(?=${NAME} (add (constraint|primary key|unique|foreign key|check)|drop constraint|owner|enable|alter (column )?\\S+ (set|drop) (not null|default)) )`,
    ),
    'dress',
    'target',
  ],
  [
    /^(alter (table|view) (if exists )?|insert (or \w+ )?into |update |delete from |merge into |truncate (table )?)/,
    'write',
    'target',
  ],
  [new RegExp(`^copy (?=(?!\\()${NAME} (\\( [^)]*\\) )?from )`), 'write', 'target'],
  [/^copy (?!from )/, 'export'],
];

/** Each statement of some SQL, and what it does. */
export function effectsOf(sql: string): Effect[] {
  const statements: RegExpExecArray[][] = [[]];
  for (const token of codeTokens(sql)) {
    if (token[0] === ';') statements.push([]);
    else statements.at(-1)?.push(token);
  }
  return statements.flatMap((tokens) => {
    const [first, last] = [tokens[0], tokens.at(-1)];
    return first && last ? [effectOf(sql.slice(first.index, last.index + last[0].length), tokens, first.index)] : [];
  });
}

function effectOf(sql: string, all: readonly RegExpExecArray[], offset: number): Effect {
  const tokens = afterCtes(all).slice(0, LONGEST_HEAD);
  const words = tokens.map(([text]) => `${/\s/.test(text) ? '_' : text.toLowerCase()} `).join('');
  for (const [form, kind, hasTarget] of FORMS) {
    const [head] = form.exec(words) ?? [];
    if (head === undefined) continue;
    const start = hasTarget && tokens[head.split(' ').length - 1]?.index;
    const named = start === undefined ? undefined : nameAt(sql, start - offset);
    const target = named && head === 'comment on column ' ? withoutLastPart(named) : named;
    const creates = / table /.test(head) ? 'table' : / view /.test(head) ? 'view' : 'function';
    return { kind, sql, target, creates: kind === 'create' ? creates : undefined };
  }
  return { kind: 'unknown', sql };
}

/** `with ... insert` is an insert. */
function afterCtes(tokens: readonly RegExpExecArray[]): readonly RegExpExecArray[] {
  if (tokens[0]?.[0].toLowerCase() !== 'with') return tokens;
  let depth = 0;
  const start = tokens.findIndex(([text], index) => {
    depth += Number(text === '(') - Number(text === ')');
    const follows = tokens[index - 1]?.[0] === ')' && depth === Number(text === '(');
    return follows && !/^(as|using|,)$/i.test(text);
  });
  return start < 0 ? tokens : tokens.slice(start);
}

const LONGEST_NAME = 1000;

function nameAt(sql: string, start: number): NameUse | undefined {
  const [use] = namesIn(sql.slice(start, start + LONGEST_NAME));
  return use?.start === 0 ? { ...use, start, ends: use.ends.map((end) => end + start), isTable: true } : undefined;
}

function withoutLastPart(use: NameUse): NameUse {
  return { ...use, parts: use.parts.slice(0, -1), ends: use.ends.slice(0, -1) };
}
