import { describe, expect, it } from 'vitest';
import { Decimal } from '../../../transforms/compile/values/decimal.js';
import { render } from './rendering.js';

const NUMERALS = { price: '1234.50', tie: '2.675', debt: '-0.10', huge: '12345678901234567890.123' };
const decimals = Object.fromEntries(Object.entries(NUMERALS).map(([name, text]) => [name, Decimal.parse(text)]));

describe("a host's subclass of Float", () => {
  it.each([
    [
      '{{ debt + debt + debt }} {{ 1 - debt }} {{ huge * 2 }} {{ price / 2 }}',
      '-0.30 1.10 24691357802469135780.246 617.25',
    ],
    [
      '{{ -huge }} {{ +price }} {{ debt|abs }} {{ [price, debt]|sum }}',
      '-12345678901234567890.123 1234.50 0.10 1234.40',
    ],
    ["{{ price ~ '' }} {{ '%s|%8s|%r' % (price, debt, tie) }}", "1234.50 1234.50|   -0.10|Decimal('2.675')"],
    ["{{ '%s'|format(price) }} {{ [price, debt]|join(',') }} {{ price|string }}", '1234.50 1234.50,-0.10 1234.50'],
    ["{{ '{0}|{0:>9}|{0:+,}|{1:07}'.format(price, debt) }}", '1234.50|  1234.50|+1,234.50|-000.10'],
    ["{{ '{0:f}|{0:.2f}|{0:.5f}|{0:%}|{1:z.0f}|{1:.1%}'.format(tie, debt) }}", '2.675|2.68|2.67500|267.5%|0|-10.0%'],
    ["{{ huge|int }} {{ '%d' % -huge }} {{ debt|int }}", '12345678901234567890 -12345678901234567890 0'],
    ["{{ '%.2f' % tie }} {{ price|float }}", '2.67 1234.5'],
    [
      '{{ price // -1000 }} {{ debt % 3 }} {{ debt ** 2 }} {{ tie|round(2) }} {{ tie|round }}',
      '-1 -0.10 0.0100 2.68 3',
    ],
  ])("renders %s as Python's Decimal does", (template, expected) => {
    expect(render(template, decimals)).toBe(expected);
  });

  it('is a float in the operations that it declines', () => {
    expect(render('{{ price + 0.25 }} {{ price ** -1 < 1 }}', decimals)).toBe('1234.75 True');
  });
});
