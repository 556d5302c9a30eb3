/** A value, and where it stands. */
export interface Cell {
  readonly text: string;
  readonly line: number;
}

export type Verdict<Way> =
  /** `isProven` if the values rule out every other way. */
  | { readonly kind: 'settled'; readonly way: Way; readonly isProven: boolean }
  | { readonly kind: 'ambiguous'; readonly cell: Cell; readonly ways: readonly [Way, Way] }
  /** No way reads them all. `cell` rules out the last one, and `earlier` another. */
  | { readonly kind: 'conflict'; readonly cell: Cell; readonly earlier: Cell | undefined };

/** The ways in which all of a column's values can be read, such as day first and month first. */
export class Readings<Way> {
  private alive: readonly Way[];
  private readonly refutations: Cell[] = [];
  private readonly disputes: { cell: Cell; ways: readonly [Way, Way] }[] = [];

  constructor(
    private readonly ways: readonly Way[],
    private readonly read: (text: string, way: Way) => string | undefined,
  ) {
    this.alive = ways;
  }

  /** The value in each way. One that no way reads rules out none. */
  add(text: string, line: number): (string | undefined)[] {
    const values = this.ways.map((way) => this.read(text, way));
    if (values.every((value) => value === values[0])) return values;
    const valueIn = (way: Way): string | undefined => values[this.ways.indexOf(way)];
    const cell = { text, line };
    if (this.alive.some((way) => valueIn(way) === undefined)) {
      this.alive = this.alive.filter((way) => valueIn(way) !== undefined);
      this.refutations.push(cell);
    }
    for (const [index, one] of this.alive.entries()) {
      for (const other of this.alive.slice(index + 1)) {
        const isKnown = this.disputes.some(({ ways }) => ways[0] === one && ways[1] === other);
        if (!isKnown && valueIn(one) !== valueIn(other)) this.disputes.push({ cell, ways: [one, other] });
      }
    }
    return values;
  }

  verdict(): Verdict<Way> {
    const [way] = this.alive;
    const last = this.refutations.at(-1);
    if (way === undefined && last) return { kind: 'conflict', cell: last, earlier: this.refutations.at(-2) };
    const dispute = this.disputes.find(({ ways }) => ways.every((each) => this.alive.includes(each)));
    if (dispute) return { kind: 'ambiguous', ...dispute };
    return { kind: 'settled', way: way as Way, isProven: this.alive.length === 1 && last !== undefined };
  }
}
