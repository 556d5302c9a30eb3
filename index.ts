export type { Settings, SettingValue } from './constructs/setting-text.js';
export type { TransformsProps } from './constructs/transforms-props.js';
export { Transforms } from './constructs/transforms.js';
