import { sideBySide } from '../../warehouses/side-by-side.js';
import type { Declaration } from './declaration.js';
import type { FileSurvey } from './file-survey.js';

/** Decompressing runs on other threads, so a few files at once keep this one busy. */
export const FILES_AT_ONCE = 3;

/** Surveys each file by itself, and once more those whose columns the other files throw light on. */
export async function surveyTogether<T>(
  items: readonly T[],
  declaration: Declaration,
  survey: (item: T, declaration: Declaration) => Promise<FileSurvey>,
): Promise<FileSurvey[]> {
  const first = await sideBySide(items, FILES_AT_ONCE, async (item) => ({
    item,
    file: await survey(item, declaration),
  }));
  const shown = shownBy(first.map(({ file }) => file));
  const files = await sideBySide(first, FILES_AT_ONCE, async ({ item, file }) => {
    const isAffected = [...file.verdicts.values()].some(({ column, isOpen, respell }) =>
      shown.get(column) === 'text' ? isOpen || respell !== undefined : isOpen && shown.has(column),
    );
    return isAffected ? survey(item, { ...declaration, shown }) : file;
  });
  for (const { verdicts } of files) for (const { doubt } of verdicts.values()) if (doubt) throw doubt;
  return files;
}

/** A column is text if it is in any file. Otherwise it has the local form that all files which prove one agree on. */
function shownBy(files: readonly FileSurvey[]): Map<string, string> {
  const seen = new Map<string, Set<string>>();
  for (const { column, facts, proves } of files.flatMap(({ verdicts }) => [...verdicts.values()])) {
    const form = facts.kinds.has('text') ? 'text' : proves;
    if (form !== undefined) seen.set(column, (seen.get(column) ?? new Set<string>()).add(form));
  }
  return new Map(
    [...seen].flatMap(([column, forms]) =>
      forms.has('text')
        ? [[column, 'text'] as const]
        : forms.size === 1
          ? [...forms].map((form) => [column, form] as const)
          : [],
    ),
  );
}
