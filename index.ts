export type { SettingValue } from './constructs/setting-text.js';
export { Transforms, type TransformsProps } from './constructs/transforms.js';
