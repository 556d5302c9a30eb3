export interface Case {
  readonly kind: 'template' | 'macros' | 'yaml' | 'env' | 'glob';
  readonly text: string;
  /** What the result or the error's message must hold. */
  readonly gives: string;
  /** Whether it may run on a twentieth of the steps, which keeps the suite short. */
  readonly brief?: boolean;
}

const template = (text: string, gives: string): Case => ({ kind: 'template', text, gives });
const endless = (text: string): Case => ({ ...template(text, 'steps, which is the limit'), brief: true });
const long = (text: string) => template(text, 'more than 20,000,000 characters');
const yaml = (text: string, gives: string): Case => ({ kind: 'yaml', text, gives });

const times = (count: number, body: string) => `{% for i in range(${count}) %}${body}{% endfor %}`;
const grown = (start: string, next: string, count = 60) =>
  `{% set n = namespace(v=${start}) %}${times(count, `{% set n.v = ${next} %}`)}`;
const shared = (leaf = "'x' * 9999") => grown(leaf, '[n.v, n.v]');
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const levels = (first: string, next: (alias: string) => string, count = 30) =>
  `a0: &a0 ${first}\n${lines(count, (index) => `a${index + 1}: &a${index + 1} ${next(`*a${index}`)}`)}`;

const BIG = "{% set s = 'x' * 10 ** 7 %}";
const ITERTOOLS = 'modules.itertools';

export const CASES: Record<string, Case> = {
  'nested tags': template('{% if 1 %}'.repeat(20_000), '150 levels'),
  'a chain of operators': template(`{{ 1${' + 1'.repeat(50_000)} }}`, 'nested too deeply'),
  'deep recursion': template('{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}', 'more than 250 deep'),
  'wide recursion': template(
    '{% macro m(n) %}{% if n %}{{ m(n - 1) }}{{ m(n - 1) }}{% endif %}{% endmacro %}{{ m(100) }}',
    'more than 20,000,000 steps',
  ),
  'nested loops': endless(times(99_999, times(99_999, ''))),
  'loops spread over macros': endless(`{% macro m() %}${times(999, '')}{% endmacro %}${times(99_999, '{{ m() }}')}`),
  'a list that grows as it is read': endless('{% set a = [1] %}{% for x in a %}{% do a.append(x) %}{% endfor %}'),
  'a loop whose test never holds': endless(`{% for x in ${ITERTOOLS}.count() if false %}{% endfor %}`),
  'the length of an endless loop': endless(`{% for x in ${ITERTOOLS}.count() %}{{ loop.length }}{% endfor %}`),
  'a filter that never finds': endless(`{{ ${ITERTOOLS}.cycle([0])|select|first }}`),
  'the sum of an endless iterator': endless(`{{ ${ITERTOOLS}.count()|sum }}`),
  'an endless iterator with a default': endless(`{{ set(${ITERTOOLS}.repeat(1), 'default') }}`),
  permutations: endless(`{{ ${ITERTOOLS}.permutations(range(99))|max }}`),
  'combinations that do not exist': endless(`{{ ${ITERTOOLS}.combinations(range(60), 61)|list }}`),
  'sort keys that loop': endless(
    `{% macro m(x) %}${times(999, '')}{% endmacro %}{{ (range(99999)|list).sort(key=m) }}`,
  ),
  'searching a long list': endless(`{% set a = range(99999)|list %}${times(99_999, '{{ "" if -1 in a }}')}`),
  'comparing shared parts': endless(`${shared('1')}{% set a = n.v %}${shared('1')}{{ a == n.v }}`),
  'taking a long text apart': endless(`${BIG}{{ s|title }}`),
  'a long text as an int': endless("{{ ('9' * 500000)|int }}"),
  'a long word as a link': endless("{{ ('.' * 500000 ~ 'a')|urlize }}"),
  'a squared int': template(grown('3', 'n.v * n.v'), '1,000,000 bits'),
  'long output': long(times(99_999, 'x'.repeat(999))),
  'long output of macros': long(`${BIG}{% macro m() %}{{ s }}{% endmacro %}${times(9, '{{ m() }}')}`),
  'text doubled with ~': long(grown("'x'", 'n.v ~ n.v')),
  'text doubled with +': long(grown("'x'", 'n.v + n.v')),
  'text doubled with format': long(grown("'x'", "'{0}{0}'.format(n.v)")),
  'text doubled with %': long(grown("'x'", "'%s%s' % (n.v, n.v)")),
  'text repeated': long("{{ 'x' * 10 ** 8 }}"),
  join: long(`${BIG}{{ range(99999)|join(s) }}`),
  replace: long(`${BIG}{{ ('a' * 9999)|replace('a', s) }}`),
  'replacing nothing': long(`${BIG}{{ ('a' * 9999).replace('', s) }}`),
  indent: long("{{ ('a\\n' * 9999)|indent(10 ** 6) }}"),
  center: long("{{ 'a'|center(4 * 10 ** 8) }}"),
  expandtabs: long("{{ ('\\t' * 999).expandtabs(10 ** 6) }}"),
  translate: long(`${BIG}{{ ('a' * 999).translate({97: s}) }}`),
  're.sub': long("{{ modules.re.sub('.+', '\\\\g<0>' * 999, 'a' * 99999) }}"),
  'printing shared parts': long(`${shared()}{{ n.v }}`),
  'shared parts as JSON': long(`${shared()}{{ tojson(n.v) }}`),
  'shared parts through pprint': long(`${shared()}{{ n.v|pprint }}`),
  'shared parts as a key': long(`${grown("'x' * 9999", '(n.v, n.v)', 22)}{{ {n.v: 1} }}`),
  'a wide JSON indent': long('{{ range(999)|list|tojson(10 ** 6) }}'),
  'a doubled list': template(grown('[1]', 'n.v + n.v'), '10,000,000 items'),
  'many texts in a list': template(`${BIG}{% set a = [] %}${times(999, '{% do a.append(s ~ i) %}')}`, '200 MB'),
  'many texts in a chain': template(BIG + grown('none', '[n.v, s ~ i]', 999), '200 MB'),
  'many texts in a dict': template(`${BIG}{% set d = {} %}${times(999, '{% do d.update({i: s ~ i}) %}')}`, '200 MB'),
  'many texts from a filter': template("{{ range(999)|map('center', 10 ** 7)|list|length }}", '200 MB'),
  'many texts in the variables of a recursion': template(
    "{% macro m(s) %}{{ s[0] }}{{ m(s ~ 'y') }}{% endmacro %}{{ m('x' * 10 ** 7) }}",
    'would use up the memory',
  ),
  'a regular expression that backtracks': template("{{ modules.re.match('(a+)+$', 'a' * 99 ~ 'b') }}", '2 seconds'),

  ...Object.fromEntries(
    ['{#', '{{', '{% raw %}', "{{ \\'", '{{ "a" '].map((opening): [string, Case] => [
      `unclosed ${opening}`,
      { kind: 'macros', text: `${opening.repeat(100_000)}{% macro found() %}{% endmacro %}`, gives: 'found' },
    ]),
  ),

  'aliases of aliases': yaml(
    levels('[x]', (alias) => `[${alias}, ${alias}]`),
    '2,000,000 values',
  ),
  'aliases of long text': yaml(
    levels('x'.repeat(99_999), (alias) => `[${alias}, ${alias}]`),
    '100,000,000 characters',
  ),
  'merges of merges': yaml(
    levels('{a: 1}', (alias) => `{<<: [${alias}, ${alias}]}`),
    '2,000,000 values',
  ),
  'depth by aliases': yaml(
    levels('[x]', (alias) => `[${alias}]`, 999),
    'more than 100 deep',
  ),
  'deep brackets': yaml('['.repeat(99_999), 'more than 100 deep'),
  'deep lists': yaml('- '.repeat(99_999), 'more than 100 deep'),
  'aliases through fromyaml': template(
    `{{ fromyaml(${JSON.stringify(levels('[x]', (alias) => `[${alias}, ${alias}]`))}) }}`,
    '2,000,000 values',
  ),

  'a doubled variable': { kind: 'env', text: `A=x\n${lines(60, () => 'A=${A}${A}')}`, gives: '10,000,000 characters' },
  'unclosed references': { kind: 'env', text: `A=${'${:-'.repeat(99_999)}${' '.repeat(99_999)}x`, gives: 'A' },
  'many stars': { kind: 'glob', text: `${'*a'.repeat(30)}b`, gives: 'false' },
  'many double stars': { kind: 'glob', text: `${'**/'.repeat(30)}b`, gives: 'false' },
  'unclosed sets': { kind: 'glob', text: '['.repeat(99_999), gives: 'false' },
};
