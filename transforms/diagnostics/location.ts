/** A file's text, with the path that messages show for it. */
export interface SourceText {
  readonly path: string;
  readonly text: string;
  /** The file may hold passwords, so messages give places in it but never quote it. */
  readonly confidential?: boolean;
}

/** A place in a file. Line and column are worked out only when a message needs them. */
export interface Location {
  readonly source: SourceText;
  readonly offset: number;
}

export interface Position {
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
  readonly lineText: string;
}

export function positionOf({ source, offset }: Location): Position {
  const before = source.text.slice(0, offset).split('\n');
  const head = before.at(-1) ?? '';
  const end = source.text.indexOf('\n', offset);
  return {
    line: before.length,
    column: head.length + 1,
    lineText: head + source.text.slice(offset, end < 0 ? undefined : end),
  };
}

/** `path:line:column`, the form that editors and terminals link. */
export function describeLocation(location: Location): string {
  const { line, column } = positionOf(location);
  return `${location.source.path}:${line}:${column}`;
}
