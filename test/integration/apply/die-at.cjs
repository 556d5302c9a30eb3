// Preloaded into the command: counts its statements, and kills it before the one that DIE_AT names.
const { writeFileSync } = process.getBuiltinModule('node:fs');
const { DuckDbSession } = module.require('../../../dist/transforms/warehouses/duckdb/session.js');

const { query } = DuckDbSession.prototype;
let count = 0;
DuckDbSession.prototype.query = function (sql) {
  if (count++ === Number(process.env.DIE_AT)) process.kill(process.pid, 'SIGKILL');
  return query.call(this, sql);
};
process.on('exit', () => writeFileSync('statements.txt', String(count)));
