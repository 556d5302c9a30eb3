import { oneOf, type Grammar } from './grammar.js';

/**
 * Mostly well-typed expressions, with wrong types mixed in. What Python prints with a memory address or in hash order
 * (generators, methods, sets) is always consumed before it is printed.
 */
export const EXPRESSIONS: Grammar = {
  expression: oneOf`{{ «any» }} ¦ {{ [«any»] }} ¦ {{ «number» }} ¦ {{ «bool» }} ¦ {{ «atom» «operator» «atom» }}`,
  text: oneOf`{{ [«str»] }} ¦ {{ [«strMethod»] }} ¦ {{ [«strFilter»] }} ¦ {{ «text0».«predicate»() }} ¦ {{ «pieces» }}`,
  collection: oneOf`{{ «list» }} ¦ {{ «lazy»|«consumer» }} ¦ {{ «dict» }} ¦ {{ «any»|pprint }} ¦ {{ «any»|tojson(«indent») }}`,
  mutation: oneOf`
    {% set v = «list» %}{{ v.«listCall» }}{{ v.«listCall» }}{{ v }}
    {% set v = «dict» %}{% set k = v.items() %}{{ v.«dictCall» }}{{ v.«dictCall» }}{{ v }}{{ k }}
    {% set v = «ints0»|list %}{% set v = {}.fromkeys(v).keys() - [] %}{{ v.«setCall» }}{{ v|sort }}
    {% set g = «lazy» %}{{ g|«consumer» }}{{ g|«consumer» }}{{ 1 if g else 0 }}`,
  formatting: oneOf`
    {{ '{:«spec»}'.format(«formatted») }} ¦ {{ '{:«spec»}'.format(«number») }} ¦ {{ '«percent»' % «formatted» }}
    {{ '«percent»' % «number» }} ¦ {{ '«percent»|«percent»'|format(«formatted», «atom») }}
    {{ '«field»«field»'.format(«atom», «atom», a=«atom», w=«small») }} ¦ {{ '%(a)«percentType» %%' % «atom» }}
    {{ ('<«field»'|safe).format(«atom», «str», a=«str», w=2) }} ¦ {{ ('<«percent»'|safe) % «formatted» }}
    {{ '%*.*f' % («small», «small», «float0») }} ¦ {{ «float0»|round(«small») }} ¦ {{ «number»|filesizeformat(«bool0») }}`,
  precedence: oneOf`{{ «chain» }}`,

  any: oneOf`«atom» ¦ «atom» ¦ «number» ¦ «str» ¦ «list» ¦ «dict» ¦ «bool» ¦ «access» ¦ («any», «any») ¦ («any» if «any»)
    («any» if «any» else «any») ¦ («any» and «any») ¦ («any» or «any») ¦ («any»|default(«atom», «bool0»))
    («atom»|«plainFilter») ¦ («list»|«consumer»)`,
  atom: oneOf`«int0» ¦ «small» ¦ «float0» ¦ «text0» ¦ «bool0» ¦ «other0» ¦ «ints0» ¦ «dict0» ¦ «texts0» ¦ «numeral»`,
  other0: oneOf`none ¦ missing ¦ () ¦ (1,) ¦ (1, 'a') ¦ [] ¦ {} ¦ range(3) ¦ range(5, 0, -2) ¦ ('<b>'|safe) ¦ mapping.keys()
    mapping.items() ¦ mapping.values() ¦ [none] ¦ [[1], [0, 2]]`,
  bool0: oneOf`true ¦ false`,
  small: oneOf`0 ¦ 1 ¦ 2 ¦ 3 ¦ 5 ¦ 8 ¦ (-1) ¦ (-2) ¦ (-7)`,
  int0: oneOf`0 ¦ 1 ¦ 7 ¦ (-3) ¦ 65 ¦ 250 ¦ 0x1F ¦ 1_250 ¦ (-1234)`,
  big0: oneOf`9007199254740991 ¦ 9007199254740993 ¦ (-9007199254740992) ¦ 123456789012345678901234567890 ¦ 1234567 ¦ 94906267`,
  float0: oneOf`0.0 ¦ (-0.0) ¦ 1.0 ¦ 0.5 ¦ 2.5 ¦ (-1.5) ¦ 0.1 ¦ 2.675 ¦ 0.125 ¦ 1e16 ¦ 1e22 ¦ 1e23 ¦ 1.5e-7 ¦ 0.0001 ¦ 999.9996
    123456.789 ¦ 1e308 ¦ 5e-324 ¦ ('inf'|float) ¦ ('nan'|float) ¦ 9007199254740992.0 ¦ (-0.0004) ¦ 100.0`,
  numeral: oneOf`'12' ¦ ' -7 ' ¦ '1_0' ¦ '0x1f' ¦ '0b11' ¦ '010' ¦ '1.9' ¦ '1e3' ¦ '.5' ¦ '-inf' ¦ '١٢' ¦ '1__0' ¦ '+0o7' ¦ '²'`,
  number: oneOf`«int0» ¦ «small» ¦ «big0» ¦ «float0» ¦ «bool0» ¦ («number» «arithmetic» «number») ¦ («number» «arithmetic» «number»)
    («number» ** «small») ¦ (-«number») ¦ («number»|abs) ¦ («number»|int) ¦ («number»|float) ¦ («number»|round(«small», «rounding»))
    («numeral»|int(-1, «base»)) ¦ («numeral»|float) ¦ («str»|length) ¦ «str».«search»(«needle»«window») ¦ («ints0»|sum(start=«number»))`,
  base: oneOf`10 ¦ 0 ¦ 2 ¦ 16 ¦ 36 ¦ 1`,
  rounding: oneOf`'common' ¦ 'ceil' ¦ 'floor'`,
  arithmetic: oneOf`+ ¦ - ¦ * ¦ / ¦ // ¦ %`,
  comparison: oneOf`== ¦ != ¦ < ¦ <= ¦ > ¦ >= ¦ in ¦ not in`,
  operator: oneOf`«comparison» ¦ + ¦ * ¦ / ¦ // ¦ % ¦ ~`,
  bool: oneOf`«bool0» ¦ («any» «comparison» «any») ¦ («number» «comparison» «number») ¦ («str» «comparison» «str») ¦ (not «any»)
    («list» «comparison» «list») ¦ («atom» is «test») ¦ («any» is not «test») ¦ «str».«affix»(«needle»«window»)`,
  test: oneOf`boolean ¦ callable ¦ defined ¦ undefined ¦ divisibleby 2 ¦ eq(«atom») ¦ ne 1 ¦ lt(«atom») ¦ ge 1.0 ¦ escaped ¦ even ¦ odd
    false ¦ true ¦ filter ¦ test ¦ float ¦ integer ¦ in(«atom») ¦ iterable ¦ lower ¦ upper ¦ mapping ¦ none ¦ number ¦ sameas none
    sequence ¦ string`,
  chain: oneOf`«link» ¦ «link» «infix» «chain» ¦ «link» «infix» «chain» ¦ «link» «infix» «chain» ¦ not «chain» ¦ «link» ** 2`,
  link: oneOf`1 ¦ 2 ¦ 0 ¦ -3 ¦ +2 ¦ - -1 ¦ -2|abs ¦ 3 is odd ¦ 4 is divisibleby 2 ¦ numbers.0 ¦ -numbers[1] ¦ 1|string|int ¦ [1]`,
  infix: oneOf`+ ¦ - ¦ * ¦ // ¦ ~ ¦ < ¦ >= ¦ == ¦ != ¦ and ¦ or ¦ if ¦ if 0 else ¦ , ¦ in ¦ not in ¦ and not`,

  text0: oneOf`'' ¦ 'a' ¦ 'Hello World' ¦ '  a b\t c\n' ¦ 'a,b,,c' ¦ 'aaa' ¦ "it's" ¦ 'say "hi" it\'s' ¦ 'é😀ß x' ¦ 'ΟΔΟΣ Σ'
    'one\ntwo\r\n\nthree' ¦ '<a href="x">A &amp; b</a><!-- c -->' ¦ 'snake_case-word (x)y' ¦ '-42' ¦ 'ǆa ﬁn İ' ¦ '\x00\x7f\xa0\u2028'
    'a well-known long-winded sentence--with dashes, and extraordinarily long words in it, that runs past eighty columns'
    'see (www.example.com/a_(b)), me@example.org, <http://10.0.0.1:80> or x.org.' ¦ '\uffff' ¦ 'ABC1' ¦ word`,
  needle: oneOf`'a' ¦ '' ¦ ' ' ¦ ',' ¦ 'aa' ¦ 'o' ¦ '😀' ¦ 'x' ¦ '<' ¦ ('<'|safe) ¦ ('a', 'H') ¦ none ¦ 'l' ¦ 'e'`,
  window: ['', '', ', «small»', ', «bound», «bound»'],
  bound: oneOf`«small» ¦ «small» ¦ none ¦ 100`,
  search: oneOf`find ¦ rfind ¦ index ¦ rindex ¦ count`,
  affix: oneOf`startswith ¦ endswith`,
  predicate: oneOf`isalnum ¦ isalpha ¦ isascii ¦ isdecimal ¦ isdigit ¦ isidentifier ¦ islower ¦ isnumeric ¦ isprintable ¦ isspace
    istitle ¦ isupper ¦ title().istitle`,
  str: oneOf`«text0» ¦ «text0» ¦ «text0» ¦ «numeral» ¦ «strMethod» ¦ «strFilter» ¦ («any» ~ «any») ¦ («str» + «str») ¦ («str» * «small»)
    «str»[«slice»] ¦ («text0»|e) ¦ («text0»|safe)`,
  slice: oneOf`«bound»: ¦ :«bound» ¦ «bound»:«bound» ¦ ::«small» ¦ «bound»:«bound»:«bound» ¦ : ¦ «atom»:`,
  strMethod: oneOf`«text0».«strCall» ¦ «str».«strCall»`,
  strCall: oneOf`lower() ¦ upper() ¦ title() ¦ capitalize() ¦ swapcase() ¦ casefold() ¦ strip() ¦ lstrip() ¦ rstrip() ¦ strip(«needle»)
    lstrip(«text0») ¦ rstrip(«needle») ¦ center(«small» + 9) ¦ center(«small», '*') ¦ ljust(14, «needle») ¦ rjust(«small») ¦ zfill(«small»)
    replace(«needle», «needle») ¦ replace(«needle», '-', «small») ¦ expandtabs(«small») ¦ removeprefix(«needle») ¦ removesuffix(«needle»)
    join(«texts0») ¦ join(«atom») ¦ translate(''.maketrans('ab', 'xy', 'l')) ¦ translate({97: 'AA', 111: none}) ¦ upper(1)`,
  pieces: oneOf`«str».split() ¦ «str».split(«needle», «small») ¦ «str».rsplit(«needle», «small») ¦ «str».rsplit(maxsplit=«small»)
    «str».split(maxsplit=«small») ¦ «str».splitlines(«bool0») ¦ «str».partition(«needle») ¦ «str».rpartition(«needle»)`,
  strFilter: oneOf`(«text0»|«textFilter») ¦ («str»|«textFilter») ¦ («atom»|«textFilter»)`,
  textFilter: oneOf`lower ¦ upper ¦ title ¦ capitalize ¦ trim ¦ trim(«needle») ¦ center(«small» + 9) ¦ replace(«needle», «needle») ¦ string
    replace(«needle», 1, count=«bound») ¦ indent ¦ indent(«small», «bool0», «bool0») ¦ indent('> ', blank=true) ¦ truncate(«small» + 6)
    truncate(«small», «bool0», '.', «bound») ¦ wordwrap(«small» + 7) ¦ wordwrap(«small», «bool0», '|', «bool0») ¦ wordcount|string ¦ e
    forceescape ¦ striptags ¦ urlencode ¦ urlize ¦ urlize(«bound», «bool0», '_top') ¦ reverse|join ¦ tojson ¦ pprint ¦ join(«needle»)`,
  plainFilter: oneOf`abs ¦ int ¦ float ¦ round ¦ length ¦ list ¦ first ¦ last ¦ sum ¦ min ¦ max ¦ sort ¦ dictsort ¦ xmlattr ¦ items|list
    reverse|list ¦ unique|list ¦ attr('real') ¦ int(«atom») ¦ round(none) ¦ format(1) ¦ filesizeformat ¦ batch(2)|list`,
  indent: ['', '2', '0', "'\\t'"],

  ints0: oneOf`[3, 1, 2] ¦ [1] ¦ [0, 1, true, 1.0, 2] ¦ numbers ¦ [5, -2, 5, 7, 0, 3]`,
  texts0: oneOf`['b', 'A', 'a', 'B'] ¦ ['x', '', '<'] ¦ ['é', 'z', '😀', '\uffff']`,
  list: oneOf`«ints0» ¦ «ints0» ¦ «texts0» ¦ rows ¦ [«any», «any»] ¦ («lazy»|list) ¦ («list» + «list») ¦ («list» * «small») ¦ «list»[«slice»]
    («list»|sort(«bool0», «bool0»)) ¦ (rows|sort(attribute=«path», reverse=«bool0»)) ¦ (rows|groupby(«path», «fallback», «bool0»))
    («dict»|dictsort(«bool0», «sortKey», «bool0»)) ¦ (range(«small», «small», «small»)[«slice»]|list) ¦ («pieces»|list)`,
  sortKey: oneOf`'key' ¦ 'value'`,
  fallback: oneOf`none ¦ 'z'`,
  path: oneOf`'name' ¦ 'size' ¦ 'tags.0' ¦ 'kind' ¦ 'size,name' ¦ 'a.b' ¦ 0`,
  lazy: oneOf`«ints0»|select ¦ «list»|reject ¦ «list»|select(«testCall») ¦ «list»|reject(«testCall») ¦ «list»|map(«filterCall»)
    rows|map(attribute=«path», default=«fallback») ¦ rows|selectattr(«path») ¦ rows|rejectattr(«path», «testCall») ¦ «atom»|select
    «list»|unique(«bool0») ¦ rows|unique(attribute=«path») ¦ «list»|batch(«small», «fallback») ¦ «list»|slice(«small», «fallback»)
    «dict»|items ¦ «lazy»|map('string') ¦ «lazy»|select`,
  testCall: oneOf`'odd' ¦ 'string' ¦ 'defined' ¦ '>', 1 ¦ 'in', «atom» ¦ 'equalto', «atom» ¦ 'nothing'`,
  filterCall: oneOf`'upper' ¦ 'int' ¦ 'default', 1, true ¦ 'replace', 'a', 'b' ¦ 'length' ¦ 'round', precision=1 ¦ 'nothing'`,
  consumer: oneOf`list ¦ list ¦ join(',') ¦ first ¦ last ¦ length ¦ sum ¦ min ¦ max(true) ¦ sort ¦ reverse|list ¦ join(attribute=«path»)`,
  dict0: oneOf`{'b': 1, 'a': 2} ¦ {1: 'x', 2.5: none, (1, 2): 3} ¦ mapping ¦ {'B': 'x', 'a': 'Y'} ¦ {1: 1, true: 2, 1.0: 3}`,
  dict: oneOf`«dict0» ¦ «dict0» ¦ {«key»: «any», «key»: «any»} ¦ dict(«dict», z=«atom») ¦ dict(«atom») ¦ dict(**«dict0»)
    dict.fromkeys(«atom», «small»)`,
  key: oneOf`'a' ¦ 'b' ¦ 1 ¦ 1.0 ¦ true ¦ none ¦ (1, 2) ¦ 'size' ¦ ('a'|safe) ¦ 0 ¦ -1 ¦ [] ¦ missing ¦ '\x00'`,
  access: oneOf`«atom»[«key»] ¦ «dict»[«key»] ¦ «list»[«small»] ¦ «str»[«small»] ¦ «any».a ¦ «atom»[«slice»] ¦ «dict».get(«key», 0)`,
  listCall: oneOf`append(«atom») ¦ extend(«atom») ¦ insert(«small», 9) ¦ pop() ¦ pop(«small») ¦ remove(«small») ¦ reverse() ¦ sort()
    sort(reverse=«bool0») ¦ clear() ¦ copy() ¦ count(«small») ¦ index(«small»«window») ¦ extend(v)`,
  dictCall: oneOf`get(«key») ¦ pop(«key») ¦ pop(«key», none) ¦ popitem() ¦ setdefault(«key», «atom») ¦ update(«dict») ¦ update(a=1) ¦ keys()
    update([(«key», 1)]) ¦ clear() ¦ copy() ¦ values() ¦ get('a', default=1) ¦ fromkeys(«atom»)`,
  setCall: oneOf`add(«small») ¦ discard(«small») ¦ remove(«small») ¦ update(«ints0», [9]) ¦ union(«ints0»)|sort ¦ difference(«ints0»)|sort
    intersection(«ints0»)|length ¦ symmetric_difference(«ints0»)|sort ¦ issubset(«ints0») ¦ issuperset(«ints0») ¦ isdisjoint(«ints0»)
    difference_update(«ints0») ¦ symmetric_difference_update(«ints0») ¦ clear()`,

  formatted: oneOf`«float0» ¦ «float0» ¦ «int0» ¦ «big0» ¦ «text0» ¦ «atom»`,
  spec: oneOf`«align»«sign»«hash»«width»«grouping»«precision»«type»`,
  align: ['', '', '', '<', '>', '^', '=', '*^', '0=', '😀>'],
  sign: ['', '', '', '', '+', '-', ' ', 'z'],
  hash: ['', '', '', '#'],
  width: ['', '', '3', '12', '08', '011'],
  grouping: ['', '', '', '', ',', '_'],
  precision: ['', '', '', '.0', '.1', '.3', '.20'],
  type: ['', '', '', ...'dfFeEgGn%sxXobc'],
  percent: oneOf`%«flag»«flag»«width»«precision»«percentType»`,
  flag: ['', '', '', ...'-+ #0'],
  percentType: [...'ssraddiuoxXeEffgGcy'],
  field: oneOf`{} ¦ {} ¦ {0} ¦ {1!r} ¦ {a} ¦ {a!a:>9} ¦ {!s:{w}} ¦ {a[0]} ¦ {a.a} ¦ {0[a]} ¦ {{x}} ¦ } ¦ { ¦ {2} ¦ {:{}} ¦ x ¦ {a!z}`,
};
