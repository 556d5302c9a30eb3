import { spend } from '../budget.js';
import { failLimit } from '../errors.js';

const MAX_BITS = 1_000_000;
const LONG = 2n ** 256n;

export function checkBits(bits: number): void {
  if (bits <= MAX_BITS) return;
  failLimit('This makes an int of more than 1,000,000 bits, which is the limit.', 'Use a float, or a smaller number.');
}

/** Work on a long int takes steps by its length. Gives that in bits, or 0 for a short one. */
export function spendOnInt(value: number | bigint): number {
  if (typeof value === 'number' || (value < LONG && value > -LONG)) return 0;
  const bits = value.toString(16).length * 4;
  spend(bits);
  return bits;
}
