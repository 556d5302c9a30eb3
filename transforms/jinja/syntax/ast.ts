import type { Value } from '../values/object.js';

/** Offsets into a source's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '//' | '%' | '**';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'not in';

/** `at` is the offset that an error in the node points to. */
type Node<Kind extends string, Fields> = Readonly<{ kind: Kind; at: number } & Fields>;

export interface Arguments {
  readonly positional: readonly Expr[];
  readonly keywords: readonly { readonly name: string; readonly value: Expr }[];
  readonly spread: Expr | undefined;
  readonly keywordSpread: Expr | undefined;
}

/** A filter or a test, without the value that it is applied to. */
export interface Application {
  readonly at: number;
  readonly name: string;
  readonly args: Arguments;
}

export interface Comparison {
  readonly at: number;
  readonly operator: ComparisonOperator;
  readonly right: Expr;
}

export type Expr =
  | Node<'constant', { value: Value }>
  | Node<'name', { name: string }>
  | Node<'list' | 'tuple' | 'concat', { items: readonly Expr[] }>
  /** Keys and values alternate. */
  | Node<'dict', { items: readonly Expr[] }>
  | Node<'attribute', { subject: Expr; name: string }>
  | Node<'item', { subject: Expr; key: Expr }>
  /** Start, stop and step; one that is left out is the constant None. */
  | Node<'slice', { subject: Expr; bounds: readonly Expr[] }>
  | Node<'not' | 'negative' | 'positive', { subject: Expr }>
  | Node<'arithmetic', { operator: ArithmeticOperator; left: Expr; right: Expr }>
  | Node<'and' | 'or', { left: Expr; right: Expr }>
  | Node<'compare', { left: Expr; comparisons: readonly Comparison[] }>
  | Node<'conditional', { test: Expr; then: Expr; otherwise: Expr | undefined }>
  | Node<'filter' | 'test', { subject: Expr; application: Application }>
  | Node<'call', { callee: Expr; args: Arguments }>;

export type ExprOf<Kind> = Expr & { kind: Kind };

export type Target =
  | Node<'name', { name: string }>
  | Node<'member', { name: string; attribute: string }>
  | Node<'tuple', { items: readonly Target[] }>;

export type Body = readonly Statement[];

export interface Parameter {
  readonly at: number;
  readonly name: string;
  readonly fallback: Expr | undefined;
}

export interface MacroSyntax {
  readonly at: number;
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly body: Body;
}

export interface Branch {
  readonly test: Expr;
  readonly body: Body;
}

export type Statement =
  | Node<'text', { text: string }>
  | Node<'output', { value: Expr }>
  | Node<'do', { value: Expr }>
  | Node<'if', { branches: readonly Branch[]; otherwise: Body }>
  | Node<
      'for',
      { target: Target; items: Expr; test: Expr | undefined; recursive: boolean; body: Body; otherwise: Body }
    >
  | Node<'break' | 'continue', object>
  | Node<'set', { target: Target; value: Expr }>
  | Node<'capture', { target: Target; filters: readonly Application[]; body: Body }>
  | Node<'filter', { filters: readonly Application[]; body: Body }>
  | Node<'with', { bindings: readonly { readonly target: Target; readonly value: Expr }[]; body: Body }>
  | Node<'macro', { macro: MacroSyntax }>
  | Node<'call', { call: ExprOf<'call'>; caller: MacroSyntax }>
  | Node<'autoescape', { enabled: Expr; body: Body }>
  | Node<'block', { name: string; scoped: boolean; required: boolean; body: Body }>
  | Node<'load', { tag: string }>;

export type StatementOf<Kind> = Statement & { kind: Kind };
