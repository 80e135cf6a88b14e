interface Scheduler {
  postTask(callback: () => void, options: { priority: string }): unknown;
}

const due = new Set<() => void>();

/** Calls `action` once the running task and its microtasks are over, and before the next frame is drawn. */
export function afterTask(action: () => void): void {
  if (!due.size) {
    // A frame may come before any task, and a hidden page has no frames, so whichever is first does the work.
    const { scheduler } = globalThis as { scheduler?: Partial<Scheduler> };
    if (scheduler?.postTask) scheduler.postTask(runDue, { priority: 'user-blocking' });
    else setTimeout(runDue);
    globalThis.requestAnimationFrame?.(runDue);
  }
  due.add(action);
}

function runDue(): void {
  const actions = [...due];
  due.clear();
  for (const action of actions) action();
}
