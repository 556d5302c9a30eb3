import { Dict, operate, repr, type Value } from '../../jinja/index.js';
import type { Arguments, Expr } from '../../jinja/syntax/ast.js';

/** An argument of `config()` as dbt records it: a literal as its value, and anything else as text. */
export function unevaluated(expr: Expr): Value {
  if (expr.kind === 'constant') return expr.value;
  if (expr.kind === 'list' || expr.kind === 'tuple') return expr.items.map(unevaluated);
  if (expr.kind === 'dict')
    return new Dict(pairs(expr.items).map(([key, item]) => [unevaluated(key), unevaluated(item)]));
  if (expr.kind === 'negative' && expr.subject.kind === 'constant') return operate('-', 0, expr.subject.value);
  return text(expr);
}

function pairs(items: readonly Expr[]): (readonly [Expr, Expr])[] {
  return items.flatMap((key, index) => {
    const item = items[index + 1];
    return index % 2 === 0 && item ? [[key, item] as const] : [];
  });
}

function text(expr: Expr): string {
  switch (expr.kind) {
    case 'constant':
      return repr(expr.value);
    case 'name':
      return expr.name;
    case 'list':
    case 'tuple':
      return `[${expr.items.map(text).join(', ')}]`;
    case 'dict':
      return `{${pairs(expr.items)
        .map((pair) => pair.map(text).join(': '))
        .join(', ')}}`;
    case 'concat':
      return expr.items.map(text).join(' ~ ');
    case 'attribute':
      return `${text(expr.subject)}.${expr.name}`;
    case 'item':
      return `${text(expr.subject)}[${text(expr.key)}]`;
    case 'slice':
      return `${text(expr.subject)}[${bounds(expr.bounds)}]`;
    case 'not':
      return `not ${text(expr.subject)}`;
    case 'negative':
      return `-${text(expr.subject)}`;
    case 'and':
    case 'or':
      return `${text(expr.left)} ${expr.kind} ${text(expr.right)}`;
    case 'compare':
      return [text(expr.left), ...expr.comparisons.map(({ operator, right }) => `${operator} ${text(right)}`)].join(
        ' ',
      );
    case 'call': {
      const named = expr.args.keywords.map(({ name, value }) => `${name}=${text(value)}`);
      return `${text(expr.callee)}(${[...expr.args.positional.map(text), ...named].join(', ')})`;
    }
    default:
      return tree(expr);
  }
}

const OPERATORS = {
  ...{ '+': 'Add', '-': 'Sub', '*': 'Mul', '/': 'Div', '//': 'FloorDiv', '%': 'Mod', '**': 'Pow' },
  ...{ '==': 'eq', '!=': 'ne', '<': 'lt', '<=': 'lteq', '>': 'gt', '>=': 'gteq', in: 'in', 'not in': 'notin' },
  ...{ and: 'And', or: 'Or', not: 'Not', negative: 'Neg', positive: 'Pos', filter: 'Filter', test: 'Test' },
};
const LOAD = "ctx='load'";
const list = (items: readonly string[]): string => `[${items.join(', ')}]`;

/** For the rest, dbt's text is Python's print of Jinja's syntax tree, and a state comparison needs the same text. */
function tree(expr: Expr | undefined): string {
  switch (expr?.kind) {
    case undefined:
      return 'None';
    case 'constant':
      return `Const(value=${repr(expr.value)})`;
    case 'name':
      return `Name(name=${repr(expr.name)}, ${LOAD})`;
    case 'list':
      return `List(items=${list(expr.items.map(tree))})`;
    case 'tuple':
      return `Tuple(items=${list(expr.items.map(tree))}, ${LOAD})`;
    case 'concat':
      return `Concat(nodes=${list(expr.items.map(tree))})`;
    case 'dict':
      return `Dict(items=${list(pairs(expr.items).map(([key, item]) => `Pair(key=${tree(key)}, value=${tree(item)})`))})`;
    case 'attribute':
      return `Getattr(node=${tree(expr.subject)}, attr=${repr(expr.name)}, ${LOAD})`;
    case 'item':
    case 'slice':
      return `Getitem(node=${tree(expr.subject)}, arg=${expr.kind === 'item' ? tree(expr.key) : bounds(expr.bounds)}, ${LOAD})`;
    case 'not':
    case 'negative':
    case 'positive':
      return `${OPERATORS[expr.kind]}(node=${tree(expr.subject)})`;
    case 'and':
    case 'or':
    case 'arithmetic':
      return `${OPERATORS[expr.kind === 'arithmetic' ? expr.operator : expr.kind]}(left=${tree(expr.left)}, right=${tree(expr.right)})`;
    case 'compare': {
      const operands = expr.comparisons.map(
        ({ operator, right }) => `Operand(op='${OPERATORS[operator]}', expr=${tree(right)})`,
      );
      return `Compare(expr=${tree(expr.left)}, ops=${list(operands)})`;
    }
    case 'conditional':
      return `CondExpr(test=${tree(expr.test)}, expr1=${tree(expr.then)}, expr2=${tree(expr.otherwise)})`;
    case 'filter':
    case 'test':
      return `${OPERATORS[expr.kind]}(node=${tree(expr.subject)}, name=${repr(expr.application.name)}, ${given(expr.application.args)})`;
    case 'call':
      return `Call(node=${tree(expr.callee)}, ${given(expr.args)})`;
  }
}

function given({ positional, keywords, spread, keywordSpread }: Arguments): string {
  const named = keywords.map(({ name, value }) => `Keyword(key=${repr(name)}, value=${tree(value)})`);
  return `args=${list(positional.map(tree))}, kwargs=${list(named)}, dyn_args=${tree(spread)}, dyn_kwargs=${tree(keywordSpread)}`;
}

function bounds(ends: readonly Expr[]): string {
  const [start, stop, step] = ends.map((end) => (end.kind === 'constant' && end.value === null ? undefined : end));
  return `Slice(start=${tree(start)}, stop=${tree(stop)}, step=${tree(step)})`;
}
