import fc from 'fast-check';
import { mutated } from '../../../fuzzing.js';

export const SCALARS = [
  ...'yes No ON off y n true TRUE tRue ~ null Null 0 -0 010 08 0o7 0x1F 0b11 1_000 +1 1:30 1:60 190:20:30.15'.split(
    ' ',
  ),
  ...'1.0 1. .5 -.5 1e3 1.0e3 1.0e+3 .inf -.INF .nan 1_0.5 1234567890123456789012 1.2.3 02134 0_ a b c key'.split(' '),
  ...['2024-01-02', '2024-1-2', '2024-01-02 03:04:05', '2024-1-2 3:04:05', '2024-01-02t03:04:05.123456789Z'],
  ...['2024-01-02  03:04:05 -5', '2024-01-02T03:04:05+05:30', '2024-01-02 03:04:05.', '2024-01-02 03:04'],
  ...['two words', 'a:b', 'a#b', 'a, b', 'http://x/y?z=1', '-a', ':a', 'é', '😀', 'a\u00a0b', '\u00a0', 'a\tb'],
  ...["'it''s'", "''", '""', String.raw`"a\n\t\x41\u00e9\U0001F600\/\_\N\e\0\ "`, '"{{ x }}"', "'a\n  b'", '"a\nb"'],
  ...['"a\\\n  b"', "'a\n\n  b '", '!!str 1', '!!int "1"', '!!float 1', '!!bool "yes"', '!!null ""', '$$', '<<'],
];

export const HANDWRITTEN = [
  ...SCALARS.flatMap((scalar) => [`a: ${scalar}`, `[${scalar}]`, `${scalar}: 1\n`]),
  ...['', '\n', '# only', '---', '---\n...\n', '--- a', 'a: 1\n...\n', '%YAML 1.1\n---\na: on', '\ufeffa: 1'],
  ...['a: 1\n---\nb: 2', 'a: 1\n---\n', '---\n---\na: 1', 'a: 1\na: 2', 'a: 1\nb: 2\na: 3', '{1: a, 1.0: b, true: c}'],
  'x: &x {a: 1, b: 2}\ny: {c: 0, <<: *x, a: 3}',
  'x: &x {a: 1, b: 2}\ny: &y {b: 3, c: 4}\nz:\n  d: 5\n  <<: [*x, *y]',
  'x: &x {a: 1}\ny: &y {a: 2}\nz:\n  <<: *x\n  <<: *y',
  'x: &x {a: 1}\ny: &y {<<: *x, b: 2}\nz: {<<: *y}',
  ...[
    '<<: {a: 1}\nb: 2',
    '"<<": {a: 1}',
    '<<: 1',
    '<<: [1]',
    '<<:',
    '<<: []',
    '!!merge <<: {a: 1}',
    'l: &l [{a: 1}]\nm: {<<: *l}',
  ],
  ...['a: &x 1\nb: *x', 'a: &x\nb: *x', '&k a: 1\nb: *k', 'a: &x k\n*x : 1', 'a: *nowhere'],
  ...['a: &x [1]\nb: [*x,*x]', 'a: &x-1_y\n- 1\nb: *x-1_y', 'a: !!map {}', 'a: !!seq []', 'a: !!str', 'a: !mine 1'],
  ...['a:\t1', 'a: 1\t# c', 'a:\n\tb: 1', 'a: 1\n\t\nb: 2', '-\ta', 'a: [1,\t2]', '{\n\t"a": 1\n}', 'a: |\n  \tx\n'],
  ...['a: [\n1,\n2\n]', 'a:\n  b: [\n  1\n]', 'a:\n  b: {\nc: 1}', 'a:\n  b: "x\ny"', "a:\n  - 'x\n  y\n'"],
  ...['a: x\n  y\n\n  z', 'a: x\n  # c\nb: 1', 'a: "x"# c', 'a: [1]# c', 'a: [1,# c\n 2]'],
  ...['{a:1}', '{"a":1}', '{a: 1,}', '{a}', '{a:, b}', '{a:[1]}', '[a: 1]', '[a:]', '["a":1]', '[? a]', '{? a : 1}'],
  ...['? a\n: 1', '? a', '- - a\n  - b', '- a: 1\n  b: 2', '-\n-', 'a:\n- 1\nb:', 'a: b: c', 'a: - b', 'a : 1'],
  ...['|', '>', '|-', '|+', '>-', '>+', '|2', '>1-', '| # c'].flatMap((head) =>
    ['\n  x\n  y', '\n  x\n\n   y\n  z\n\n', '\n\n  x\n # c\nb: 1', '\nb: 1', '\n  x\n  ', '\n  x\n\n ', ''].map(
      (body) => `a: ${head}${body}`,
    ),
  ),
  ...['a:\n\u00a0\u00a0b: 1', 'a:\u00a01', 'a: "x\u2028y"', 'a: 1\r\nb: 2\rc: 3'],
  ...['a: \u0007', 'a: "\u007f"', '# \u0096\na: 1', String.raw`a: "\ud83d\ude00"`, String.raw`a: "C:\data"`],
  ...['a: 2024-02-30', 'a: =', 'a: @x', 'a: `x`', 'a: %x', '__proto__: 1', 'a: {{ x }}', 'a: "x" y'],
];

const scalar = fc.constantFrom(...SCALARS, '*x', '&x a');
const key = fc.constantFrom('a', 'b', 'c', '"q"', '1', 'on', 'two words');
const indented = (text: string, width: number) => text.replaceAll('\n', `\n${' '.repeat(width)}`);

const { block } = fc.letrec<{ flow: string; value: string; block: string }>((tie) => ({
  flow: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc
      .tuple(fc.array(tie('flow'), { maxLength: 3 }), fc.constantFrom(', ', ',', ',\n '))
      .map(([a, by]) => `[${a.join(by)}]`),
    fc.array(fc.tuple(key, tie('flow')), { maxLength: 3 }).map((all) => `{${all.map((a) => a.join(': ')).join(', ')}}`),
  ),
  value: fc.oneof(
    { maxDepth: 3 },
    tie('flow').map((text) => ` ${indented(text, 1)}`),
    fc.constantFrom('', ' # note', ' |\n  x\n\n  y', ' >-\n  x\n  y\n   z', ' x\n  y', '\n  <<: *m\n  b: 0'),
    fc.tuple(tie('block'), fc.constantFrom(1, 2, 4)).map(([text, width]) => indented(`\n${text}`, width)),
  ),
  block: fc.oneof(
    fc
      .array(fc.tuple(key, tie('value')), { minLength: 1, maxLength: 3 })
      .map((all) => all.map((a) => a.join(':')).join('\n')),
    fc.array(tie('value'), { minLength: 1, maxLength: 3 }).map((all) => all.map((item) => `-${item}`).join('\n')),
  ),
}));

export const generated = block.map((text) => `m: &m {a: 1, b: 2}\nx: &x 3\nz:${indented(`\n${text}`, 2)}\n`);

export const TOKENS = [
  ...' \n\t:-#,[]{}"\'&*!|>?%\\',
  ': ',
  '- ',
  '\n  ',
  '\n---\n',
  '\n...\n',
  '\u00a0',
  '<<: ',
  '!!int ',
];

export const damaged = mutated(fc.oneof(generated, fc.constantFrom(...HANDWRITTEN)), TOKENS);
