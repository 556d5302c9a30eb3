export interface Job {
  readonly id: string;
  /** The ids of other jobs in the same list. They form no cycle. */
  readonly after: readonly string[];
}

export interface Worker<J extends Job> {
  /** Resolves to whether the jobs after this one may run. */
  run(job: J): Promise<boolean>;
  /** `cause` is the failed job, however far upstream. */
  skip(job: J, cause: J): void;
}

/**
 * Runs each job once those before it have succeeded, at most `limit` at a time. A failure skips its descendants only.
 * If a worker throws, nothing more starts, and the error comes out once the running jobs have ended.
 */
export async function schedule<J extends Job>(jobs: readonly J[], limit: number, worker: Worker<J>): Promise<void> {
  const waiting = new Map(jobs.map((job) => [job.id, job.after.length]));
  const followers = new Map(jobs.map((job): [string, J[]] => [job.id, []]));
  for (const job of jobs) for (const id of job.after) followers.get(id)?.push(job);

  const ready = jobs.filter((job) => job.after.length === 0);
  const running = new Set<Promise<void>>();
  const thrown: unknown[] = [];

  function release(done: J): void {
    for (const follower of followers.get(done.id) ?? []) {
      const left = waiting.get(follower.id);
      if (left === undefined) continue;
      waiting.set(follower.id, left - 1);
      if (left === 1) ready.push(follower);
    }
  }

  function skipAfter(failed: J): void {
    const doomed = [...(followers.get(failed.id) ?? [])];
    for (const job of doomed) {
      if (!waiting.delete(job.id)) continue;
      worker.skip(job, failed);
      for (const follower of followers.get(job.id) ?? []) doomed.push(follower);
    }
  }

  let next = 0;
  for (;;) {
    for (let job = ready[next]; job && running.size < limit && thrown.length === 0; job = ready[++next]) {
      const started = job;
      const ended: Promise<void> = worker
        .run(started)
        .then((succeeded) => {
          (succeeded ? release : skipAfter)(started);
        })
        .catch((error: unknown) => void thrown.push(error))
        .finally(() => running.delete(ended));
      running.add(ended);
    }
    if (running.size === 0) break;
    await Promise.race(running);
  }
  if (thrown.length > 0) throw thrown[0];
}
