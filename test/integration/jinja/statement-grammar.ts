import { oneOf, type Grammar } from './grammar.js';

/** Few names, so that they collide. `word` is also a global. */
export const STATEMENTS: Grammar = {
  program: oneOf`{% set ns = namespace(n=0) %}{% set seen = [] %}«definition»«body»«body»|{{ [a, b, word, ns.n, seen] }}`,
  body: oneOf`«simple» ¦ «statement» ¦ «statement»«statement» ¦ «statement»«statement»«simple»`,
  name: oneOf`a ¦ b ¦ word`,
  value: oneOf`«name» ¦ «name» ¦ 1 ¦ 2 ¦ '<' ¦ 0 ¦ «name» ~ 'x' ¦ [«name»] ¦ ns.n ¦ («name»|string).upper() ¦ '&'|safe`,
  simple: oneOf`{{ «name» }}, ¦ {{ «value» }}; ¦ {% set «name» = «value» %} ¦ {% set «name» = «value» %} ¦ {% set ns.n = ns.n + 1 %}
    {% set a, b = «value», «value» %} ¦ {% do seen.append(«value») %} ¦ {{ [«value», «value»]|join('>') }}`,
  statement: oneOf`«simple» ¦ «simple» ¦ «loop» ¦ «loop» ¦ «definition»{{ m(«arguments») }} ¦ {{ m(«arguments») }}
    {% if «value» %}«body»{% endif %} ¦ {% if «value» %}«body»{% elif «value» %}«body»{% else %}«body»{% endif %}
    {% with «name» = «value», b = «value» %}«body»{% endwith %} ¦ {% with %}«body»{% endwith %}
    {% set «name» %}«body»{% endset %} ¦ {% set «name» | upper | replace('X', 'y') %}«body»{% endset %}
    {% filter replace('1', «value») %}«body»{% endfilter %} ¦ {% autoescape «escaping» %}«body»{% endautoescape %}
    {% macro c(a=1) %}({{ caller(«arguments») }}«simple»){% endmacro %}{% call(«parameters») c() %}«body»{% endcall %}`,
  blocks: oneOf`{% set ns = namespace(n=0) %}{% set seen = [] %}«simple»«placed»«simple»«simple»|{{ [a, b, word] }}`,
  placed: oneOf`«block» ¦ {% for «name» in «items» %}«simple»«block»«simple»{% endfor %} ¦ {% with a = «value» %}«block»«simple»{% endwith %}
    {% macro m(a, b=2) %}«block»«simple»{% endmacro %}«simple»{{ m() }} ¦ {% autoescape «escaping» %}«block»{% endautoescape %}`,
  block: oneOf`{% block x«scoped» %}«simple»«body»{% endblock %}
    {% block x«scoped» %}«simple»{% block y«scoped» %}«simple»«simple»{% endblock %}«simple»{% endblock %}`,
  scoped: ['', ' scoped'],
  escaping: oneOf`true ¦ false`,
  definition: oneOf`{% macro m(«parameters») %}[«macroBody»]{% endmacro %}`,
  macroBody: oneOf`«simple» ¦ «simple»«simple»{{ varargs }}{{ kwargs }} ¦ «simple»«loop»{{ varargs }}{{ kwargs }}
    {% if «value» %}«simple»{% endif %}«simple»{{ kwargs }}{{ varargs }}{{ caller is defined }}`,
  parameters: ['a, b=2', 'a=b, b=word', 'a, b=a', 'word=word, a=[]', 'b, a', 'a'],
  arguments: ['', '«value»', '«value»', '«value», «value»', 'a=«value»', '1, b=«value»', "*[1], **{'b': 3}"],
  loop: oneOf`{% for «name» in «items» %}«pass»{% endfor %} ¦ {% for «name» in «items» %}«pass»«pass»{% else %}«body»{% endfor %}
    {% for a in «items» if «sieve» %}«pass»{% do seen.append(a) %}«pass»{% else %}none{% endfor %}
    {% for a, b in «pairs» %}«pass»{% endfor %} ¦ {% for a, b in «pairs» if b %}«pass»{% endfor %}
    {% for b in [1, [2, [], [3]], 4] recursive %}«pass»{% if b is sequence and b is not string %}<{{ loop(b) }}>{% endif %}{% endfor %}`,
  items: oneOf`[1, 2, 1] ¦ 'xy' ¦ [] ¦ range(3) ¦ mapping ¦ numbers|select ¦ missing ¦ [none, 0]`,
  pairs: oneOf`mapping.items() ¦ [(1, 0), [2, 3]] ¦ ['xy']`,
  sieve: oneOf`a ¦ a not in seen ¦ seen.count(a) == 0 ¦ a != word`,
  pass: oneOf`«simple» ¦ «body» ¦ «body» ¦ {{ loop.«state» }}«simple» ¦ {{ loop.«state» }} ¦ {% if «value» %}{% «jump» %}{% endif %}«simple»
    {% if loop.last %}{% «jump» %}{% endif %} ¦ {% set b %}x{% if loop.first %}{% «jump» %}{% endif %}{% endset %}{{ b }}`,
  state: oneOf`index ¦ index0 ¦ first ¦ last ¦ length ¦ revindex ¦ revindex0 ¦ depth ¦ depth0 ¦ previtem ¦ nextitem ¦ cycle(1, 2) ¦ changed(a)`,
  jump: oneOf`break ¦ continue`,

  whitespace: oneOf`«gap»«spaced»«gap»«spaced»«gap»`,
  gap: ['', ' ', '\n', ' \n\t', 'x', ' x \n', '\r\n', '\r', '\n\n', '\u00a0', '\x1c', '\ufeff', '{', '} ', '#}', '%}'],
  trim: ['', '', '-', '-', '+'],
  spaced: oneOf`{{«trim» 1 «trim»}} ¦ {#«trim»«gap»«trim»#} ¦ {%«trim» set a = 1 «trim»%} ¦ {{«trim»'«gap»'«trim»}}
    {%«trim» if 1 «trim»%}«gap»«spaced»«gap»{%«trim» endif «trim»%} ¦ {{«trim» {'a': {'b': 1}}«trim»}}
    {%«trim» raw «trim»%}«gap»{{ a }}{# #}«gap»{%«trim» endraw «trim»%}`,

  soup: oneOf`{{ «tokens» }} ¦ {{ «tokens» }} ¦ {% «tag» «tokens» %} ¦ {% if «tokens» %}x{% endif %} ¦ {% for «tokens» in ['xy'] %}x{% endfor %}
    {% macro m(«tokens») %}x{% endmacro %} ¦ {{ dict(«tokens») }} ¦ {{ numbers[«tokens»] }} ¦ {% set «tokens» %}x{% endset %}
    {% with «tokens» %}x{% endwith %}`,
  tag: oneOf`set ¦ set a = ¦ do ¦ print ¦ endif ¦ break ¦ nothing`,
  tokens: oneOf`«token» ¦ «token» «token» ¦ «token»«token»«token» ¦ «token» «token» «token» ¦ «token» «tokens» «token»`,
  token: oneOf`a ¦ a ¦ b ¦ word ¦ 1 ¦ 1 ¦ 0 ¦ 1.5 ¦ 1e2 ¦ 's' ¦ "\n" ¦ '\q\101' ¦ , ¦ , ¦ ( ¦ ) ¦ () ¦ [] ¦ {} ¦ : ¦ . ¦ = ¦ - ¦ * ¦ ** ¦ ~ ¦ not
    in ¦ is ¦ if ¦ else ¦ or ¦ none ¦ |length ¦ is odd ¦ a=1 ¦ (a, b) ¦ é ¦ _ ¦ ; ¦ ! ¦ '`,

  literal: oneOf`«padding»«python»«padding» ¦ «python», «python» ¦ «python»«python»`,
  padding: ['', '', '', ' ', '\t', '\n', ' # note', '\n ', ','],
  python: oneOf`«scalar» ¦ «scalar» ¦ [«python»,«padding»«python»«padding»] ¦ («python»«padding») ¦ {«python»: «python»«padding»} ¦ {«scalar»}
    -«python» ¦ +«scalar»`,
  scalar: oneOf`1 ¦ 0 ¦ 00 ¦ 007 ¦ 1_000 ¦ 1_ ¦ 0x1f ¦ 0b2 ¦ 1. ¦ .5 ¦ 1e3 ¦ 01.5 ¦ 1e ¦ 12345678901234567890 ¦ True ¦ None ¦ true ¦ 'a' ¦ "b'"
    '\n\x41\q' ¦ r'\n' ¦ '''a'b''' ¦ '' ¦ 'a ¦ f'a' ¦ u'é' ¦ [] ¦ () ¦ {} ¦ set() ¦ a ¦ 2020-01-01 ¦ 1.2.3`,
};
