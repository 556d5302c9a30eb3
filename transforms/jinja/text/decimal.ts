/** A finite float's magnitude as an exact fraction. */
export function exactFraction(value: number): [numerator: bigint, denominator: bigint] {
  let scaled = Math.abs(value);
  let shift = 0n;
  for (; !Number.isInteger(scaled); shift++) scaled *= 2;
  return [BigInt(scaled), 1n << shift];
}

/** For a numerator that is not negative. */
export function divideHalfEven(numerator: bigint, denominator: bigint): bigint {
  const quotient = numerator / denominator;
  const twice = (numerator % denominator) * 2n;
  return twice > denominator || (twice === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

export function bitLength(magnitude: bigint): number {
  return magnitude === 0n ? 0 : magnitude.toString(2).length;
}

/** The float nearest to a fraction that is not negative. */
export function nearestFloat(numerator: bigint, denominator: bigint): number {
  const over = (shift: number): [bigint, bigint] =>
    shift < 0 ? [numerator << BigInt(-shift), denominator] : [numerator, denominator << BigInt(shift)];
  const estimate = bitLength(numerator) - bitLength(denominator);
  const [top, bottom] = over(estimate);
  const exponent = Math.max(estimate - (top >= bottom ? 52 : 53), -1074);
  return Number(divideHalfEven(...over(exponent))) * 2 ** exponent;
}

/** The magnitude times 10^places, rounded. `toFixed` would round ties up, where Python rounds them to even. */
export function scaleAndRound(value: number, places: number): bigint {
  const [numerator, denominator] = exactFraction(value);
  const scale = 10n ** BigInt(Math.abs(places));
  return places < 0 ? divideHalfEven(numerator, denominator * scale) : divideHalfEven(numerator * scale, denominator);
}

/** The magnitude with a fixed number of decimals. */
export function fixedNotation(value: number, places: number): string {
  return placePoint(scaleAndRound(value, places), places);
}

/** `units / 10 ** places`, written out. */
export function placePoint(units: bigint, places: number): string {
  const digits = String(units).padStart(places + 1, '0');
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** `digits` with a point after the first, times 10^exponent. */
export interface Digits {
  readonly digits: string;
  readonly exponent: number;
}

/** The fewest digits that identify the float. */
export function shortestDigits(value: number): Digits {
  const [mantissa = '', exponent] = Math.abs(value).toExponential().split('e');
  return { digits: mantissa.replace('.', ''), exponent: Number(exponent) };
}

export function significantDigits(value: number, count: number): Digits {
  if (value === 0) return { digits: '0'.repeat(count), exponent: 0 };
  // The shortest form can lie across a power of ten from the exact value, so start below it.
  for (let exponent = shortestDigits(value).exponent - 1; ; exponent++) {
    const digits = String(scaleAndRound(value, count - 1 - exponent));
    if (digits.length === count) return { digits, exponent };
  }
}

export function exponentNotation({ digits, exponent }: Digits): string {
  const mantissa = digits.length > 1 ? `${digits.charAt(0)}.${digits.slice(1)}` : digits;
  return `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

export function positionalNotation({ digits, exponent }: Digits): string {
  if (exponent < 0) return `0.${'0'.repeat(-exponent - 1)}${digits}`;
  if (digits.length <= exponent + 1) return digits.padEnd(exponent + 1, '0');
  return `${digits.slice(0, exponent + 1)}.${digits.slice(exponent + 1)}`;
}

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

export function floatRepr(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  const sign = isNegative(value) ? '-' : '';
  const size = Math.abs(value);
  if (size === Infinity) return `${sign}inf`;
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return sign + exponentNotation(shortestDigits(size));
  return `${sign}${size}${Number.isInteger(size) ? '.0' : ''}`;
}
