import type { Connection, Session, Warehouse } from './warehouse.js';

/** Opens a session when it is first needed. The same one is returned each time. */
export type LazySession = () => Promise<Session>;

/** Lends out sessions. Work that never asks for its session never connects. */
export class SessionPool {
  private connection: Promise<Connection> | undefined;
  private readonly idle: Session[] = [];

  constructor(private readonly warehouse: Warehouse) {}

  async use<T>(work: (session: LazySession) => Promise<T>): Promise<T> {
    let lent: Promise<Session> | undefined;
    try {
      return await work(() => (lent ??= this.take()));
    } finally {
      const session = await lent?.catch(() => undefined);
      if (session) this.idle.push(session);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((session) => session.close()));
    await (await this.connection?.catch(() => undefined))?.close();
  }

  private async take(): Promise<Session> {
    return this.idle.pop() ?? (await (this.connection ??= this.warehouse.connect())).openSession();
  }
}
