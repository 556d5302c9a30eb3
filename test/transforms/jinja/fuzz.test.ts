import fc from 'fast-check';
import { describe, it } from 'vitest';
import { Budget, runSync, scanBlocks } from '../../../transforms/jinja/index.js';
import { DICT_METHODS } from '../../../transforms/jinja/methods/dict.js';
import { LIST_METHODS } from '../../../transforms/jinja/methods/list.js';
import { SET_METHODS } from '../../../transforms/jinja/methods/set.js';
import { STRING_METHODS } from '../../../transforms/jinja/methods/string.js';
import { PURE_FUNCTIONS } from '../../../transforms/project/templates/pure-functions.js';
import { modulesValue } from '../../../transforms/project/values/modules/modules.js';
import { mutated, resultOrLocatedError, runs, soup } from '../../fuzzing.js';
import { loadFixtures } from './fixtures.js';
import { compile, environment, globalsOf } from './rendering.js';

const words = (text: string) => text.trim().split(/\s+/);
const one = (choices: Iterable<string>) => fc.constantFrom(...choices);

const TAGS = words(`if elif else endif for in endfor set endset with endwith do macro endmacro call endcall filter
  endfilter raw endraw block endblock autoescape endautoescape break continue recursive include print`);
const OPERATORS = words('+ - * / // % ** ~ == < >= in and or');
const TOKENS = [
  ...words(String.raw`{{ }} {% %} {# #} {%- -%} ( ) [ ] { } , : . | = ' " \ \x \U not is x m loop caller 0 1. 1e 0x é`),
  ...[
    ' ',
    '\n',
    '\r',
    '\0',
    '\ud83d',
    ...OPERATORS,
    ...TAGS.map((tag) => `{% ${tag} `),
    ...TAGS.map((tag) => `{% ${tag} %}`),
  ],
];
const VALUES = [
  ...words(String.raw`0 1 -1 3 99999 10**9 -(10**9) 2**53 10**30 10**400 0.5 -0.0 1e308 1e999 (1e999-1e999) true none
    nothing '' 'a' '\n\t' '😀' '\ud83d' '%s' '%*d' '%c' '{}' '{:{}}' '{0[0]}' '(' '(a*)*' '\\1' '9' '1e9' '%Y%99d' 'upper'
    'a.0' '[&a' '2024-01-02' 'UTC' 'a'*9999 'a'|e [] [1,'a'] [[]] ['a','b'] [('a',1)] () (1,) {} {'a':1} {1:2} {}.keys()
    range(3) range(99999) set([1]) namespace() ring m [1]|map('abs') modules.itertools.count() day span`),
];
const FILTERS =
  words(`abs attr batch capitalize center default dictsort e filesizeformat first float format groupby indent
  int items join last length list lower map max pprint reject replace reverse round select selectattr slice sort string
  striptags sum title tojson trim truncate unique urlencode urlize wordcount wordwrap xmlattr`);
const METHODS = [
  ...[STRING_METHODS, LIST_METHODS, DICT_METHODS, SET_METHODS].flatMap((table) => [...table.keys()]),
  ...words('format format_map strftime isoformat astimezone timestamp total_seconds group'),
];
const FUNCTIONS = [
  ...words('range dict cycler joiner m tojson toyaml fromjson fromyaml zip set local_md5 diff_of_two_dicts'),
  ...words('sub split findall match compile escape').map((name) => `modules.re.${name}`),
  ...words('islice product permutations combinations tee repeat accumulate').map((name) => `modules.itertools.${name}`),
  ...words('date datetime time timedelta datetime.fromtimestamp datetime.strptime date.fromordinal').map(
    (name) => `modules.datetime.${name}`,
  ),
  ...words('timezone FixedOffset').map((name) => `modules.pytz.${name}`),
];
const PRELUDE = `{% macro m(a=1, b=2) %}{{ a }}{% endmacro %}{% set ring = [] %}{% do ring.append(ring) %}
  {% set day, span = modules.datetime.datetime(2024, 1, 2), modules.datetime.timedelta(1) %}`;

const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const inner = tie('expression').map((text) => `(${text})`);
  const args = fc.array(fc.oneof({ weight: 5, arbitrary: one(VALUES) }, { weight: 1, arbitrary: inner }), {
    maxLength: 3,
  });
  const call = (names: string[]) => fc.tuple(one(names), args).map(([name, given]) => `${name}(${given.join()})`);
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthSize: 'small' },
      one(VALUES),
      fc.tuple(inner, one(OPERATORS), inner).map((parts) => parts.join(' ')),
      fc.tuple(inner, call(FILTERS), one(['', '|list'])).map(([subject, filter, end]) => `${subject}|${filter}${end}`),
      fc.tuple(inner, call(METHODS)).map((parts) => parts.join('.')),
      fc.tuple(inner, args).map(([subject, bounds]) => `${subject}[${bounds.join(':')}]`),
      fc.tuple(call(FUNCTIONS), one(['', '|list'])).map((parts) => parts.join('')),
    ),
  };
});

const globals = globalsOf({ ...PURE_FUNCTIONS, return: null, modules: modulesValue(new Date(0)) });

function survives(text: string) {
  const source = { path: 'model.sql', text };
  const budget = () => new Budget({ steps: 20_000, characters: 100_000, storedBytes: 1_000_000 });
  resultOrLocatedError(() => runSync(compile(text).render(globals), budget()));
  resultOrLocatedError(() => runSync(environment.expression(source).evaluate(globals), budget()));
  resultOrLocatedError(() => scanBlocks(source, ['macro']).map((block) => environment.macro(source, block)));
}

describe('a result or a located error comes of', () => {
  it.each([
    ['any tokens', soup(TOKENS)],
    [
      'any tokens in a tag',
      fc.tuple(one(TAGS), soup([...TOKENS, ...VALUES], 6)).map(([tag, rest]) => `{% ${tag} ${rest} %}{% end${tag} %}`),
    ],
    ['damaged templates', mutated(one(loadFixtures().map(({ template }) => template)), TOKENS)],
    ['any operation on extreme values', expression.map((text) => `${PRELUDE}{{ ${text} }}`)],
  ])('%s', (_, texts) => {
    fc.assert(fc.property(texts, survives), runs(400));
  });

  it.each(['1e308', '-(10 ** 30)'])('the timestamp %s', (seconds) => {
    survives(`{{ modules.datetime.datetime.fromtimestamp(${seconds}) }}`);
  });
});
