import { TerraceError } from '../transforms/diagnostics/error.js';
import { SECRET_PREFIX, type Secrets } from '../transforms/diagnostics/secrets.js';
import { knownText } from './rules.js';
import type { Settings } from './setting-text.js';
import type { TransformsProps } from './transforms-props.js';

const SECRET_FIELD = /pass(word|phrase)?$|secret(?!_arn$)|token|private_key$|keyfile_json/i;
const READ_FROM_ENVIRONMENT = /^\{\{\s*env_var\(\s*(['"])\w+\1\s*\)\s*\}\}$/;

export const SECRET_VARIABLE = knownText(
  `a name that starts with ${SECRET_PREFIX}_`,
  new RegExp(`^${SECRET_PREFIX}_\\w+$`),
);

/** Props end up in synthesized files and saved plans, so a secret may only be named there. */
export function refuseSecrets(connection: Settings, environment: Readonly<Record<string, string>>): void {
  const variable = Object.keys(environment).find((name) => name.startsWith(SECRET_PREFIX));
  if (variable !== undefined) {
    throw new TerraceError('usage', `environment.${variable} would be written to the synthesized stack.`, {
      remedy: 'Set it in the shell that runs cdktf, from which the runner inherits it.',
    });
  }
  refuseSecretFields(connection, 'connection');
}

function refuseSecretFields(holder: object, name: string): void {
  for (const [key, value] of Object.entries(holder) as [string, unknown][]) {
    if (value === undefined || (typeof value === 'string' && READ_FROM_ENVIRONMENT.test(value))) continue;
    if (SECRET_FIELD.test(key) && typeof value !== 'boolean') {
      throw new TerraceError('usage', `${name}.${key} would be written to the synthesized stack.`, {
        remedy: `Write "{{ env_var('${SECRET_PREFIX}_${key.toUpperCase()}') }}", and set that variable in the shell.`,
      });
    }
    if (isPlain(value)) refuseSecretFields(value, `${name}.${key}`);
  }
}

/** Once the target has been read, a secret is known by its value, under whatever name a prop has it. */
export function refuseKnownSecrets({ vars, environment, connection }: TransformsProps, secrets: Secrets): void {
  const refuse = (value: unknown, name: string): void => {
    if (isPlain(value)) for (const [key, item] of Object.entries(value)) refuse(item, `${name}.${key}`);
    if (typeof value !== 'string' || !secrets.areIn(value)) return;
    throw new TerraceError('usage', `${name} holds a secret, which would be written to the synthesized stack.`, {
      remedy: 'Set it in the shell that runs cdktf, and read it with env_var().',
    });
  };
  for (const [name, value] of Object.entries({ vars, environment, connection })) refuse(value, name);
}

function isPlain(value: unknown): value is object {
  return typeof value === 'object' && value !== null && [Object, Array].some((type) => value.constructor === type);
}
