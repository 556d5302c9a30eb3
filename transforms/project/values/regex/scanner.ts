import { unsupported } from '../../../diagnostics/unsupported.js';
import { fail, repr, spend } from '../../../jinja/index.js';

export const FLAGS = { IGNORECASE: 2, LOCALE: 4, MULTILINE: 8, DOTALL: 16, UNICODE: 32, VERBOSE: 64, ASCII: 256 };

/** Reads a pattern or a replacement from left to right. */
export class Scanner {
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly what: 'regular expression' | 'replacement',
  ) {}

  get done(): boolean {
    return this.position >= this.text.length;
  }

  /** Moves past what a sticky pattern matches here, and gives the match and its groups. */
  take(pattern: RegExp): (string | undefined)[] | undefined {
    spend(2);
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.position = pattern.lastIndex;
    return found;
  }

  character(): string {
    return this.take(/[^]/uy)?.[0] ?? this.invalid('it ends too soon');
  }

  invalid(reason: string): never {
    return fail(`The ${this.what} ${repr(this.text)} is not valid near position ${this.position}: ${reason}.`);
  }

  lacking(construct: string, remedy = 'Write the pattern without it.'): never {
    throw unsupported(`${construct}, as in the ${this.what} ${repr(this.text)}`, undefined, remedy);
  }
}
