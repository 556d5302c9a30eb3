import { messageOf } from '../../diagnostics/error.js';
import { QueryError } from '../warehouse.js';

interface ErrorReport {
  readonly exception_type?: string;
  readonly exception_message?: string;
  readonly position?: string;
}

/** Reads the form that DuckDB's errors take under `errors_as_json`, which carries the position of the fault. */
export function queryError(error: unknown, sql: string): QueryError {
  const text = messageOf(error);
  let report: ErrorReport;
  try {
    report = JSON.parse(text.slice(text.indexOf('{"'))) as ErrorReport;
  } catch {
    return new QueryError(text, sql, undefined);
  }
  // The parser counts characters; everything after it counts bytes.
  const reported = Number(report.position);
  const position =
    report.exception_type === 'Parser' ? reported : Buffer.from(sql).toString('utf8', 0, reported).length;
  const message = `${report.exception_type ?? 'Database'} error: ${withoutReaderSettings(report.exception_message ?? text)}`;
  return new QueryError(message, sql, report.position === undefined ? undefined : position);
}

/** A CSV error ends with advice on options that a source cannot set, and all their values. Only the file helps. */
function withoutReaderSettings(message: string): string {
  const file = /^ *file = (.*)$/m.exec(message)?.[1];
  if (file === undefined) return message.trim();
  const cause = message.split(/\n+(?:Possible fixes|Possible solutions|Column \S+ is being converted| *file = )/)[0];
  return `${cause?.trim() ?? ''}\nThe file is ${file}. Mend it, or make the source's columns match it.`;
}
