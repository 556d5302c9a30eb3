import { App } from 'cdktf';
import { LocalStack } from './local.js';

const app = new App();
new LocalStack(app, 'local', { lake: process.env.TURNSTILE_LAKE, database: process.env.TURNSTILE_DB });
app.synth();
