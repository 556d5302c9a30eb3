import { intOf, narrow, type Int } from './number.js';
import { PyObject, type Value } from './object.js';

export class Range extends PyObject {
  readonly typeName = 'range';
  private readonly length: number;

  constructor(
    readonly start: bigint,
    readonly stop: bigint,
    readonly step: bigint,
  ) {
    super();
    this.length = Math.max(0, Number((stop - start + step - (step > 0n ? 1n : -1n)) / step));
  }

  /** Also for an index outside the range, which slicing needs. */
  at(index: number): bigint {
    return this.start + BigInt(index) * this.step;
  }

  override getAttr(name: string): Int | undefined {
    return name === 'start' || name === 'stop' || name === 'step' ? narrow(this[name]) : undefined;
  }

  override getItem(key: Value): Int | undefined {
    const index = intOf(key);
    if (typeof index !== 'number' || index >= this.length || index < -this.length) return undefined;
    return narrow(this.at(index < 0 ? index + this.length : index));
  }

  override *iterate(): Iterable<Int> {
    const [start, step] = [Number(this.start), Number(this.step)];
    const isSmall = Number.isSafeInteger(Math.abs(start) + Math.abs(step) * this.length);
    for (let index = 0; index < this.length; index++) yield isSmall ? start + index * step : narrow(this.at(index));
  }

  override size(): number {
    return this.length;
  }

  override repr(): string {
    return `range(${(this.step === 1n ? [this.start, this.stop] : [this.start, this.stop, this.step]).join(', ')})`;
  }

  override equals(other: Value): boolean {
    return other instanceof Range && other.hashKey() === this.hashKey();
  }

  override hashKey(): string {
    return `range(${[this.length, this.start, this.step].slice(0, this.length + 1).join()})`;
  }
}
