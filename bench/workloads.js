// What is measured, and against whom. `goal` is how many times better than the best peer we aim to be. Libraries
// under `aside` are shown but are not counted as peers.

const STORES = ['mobx', 'valtio', 'legend-state', 'vue', 'zustand', 'rxjs'];
const stores = { peers: STORES, aside: ['alien-signals'] };
// Zustand keeps no index of its subscribers, so it has nothing to build or to store.
const indexed = { peers: STORES.filter((name) => name !== 'zustand'), aside: ['zustand', 'alien-signals'] };
const immutable = { peers: ['valtio', 'zustand', 'rxjs'] };
const mutable = { peers: ['mobx', 'valtio', 'vue'] };
const signals = { peers: ['preact'], aside: ['alien-signals'], goal: 1 / 1.5 };

const workload = (title, job, options, against, goal = against.goal) => ({ title, job, options, ...against, goal });

export const workloads = {
  leaf: workload('Write a.b.c, one target', 'leaf', { targets: 1 }, stores, 8),
  fanout: workload('Write one leaf, 1,000 targets', 'leaf', { targets: 1000 }, stores, 2),
  cell: workload('Write one cell of 10,000 rows', 'cell', { rows: 1e4, paths: 'kept' }, stores, 3),
  replace: workload('Replace 10,000 rows, 1% changed', 'replace', { rows: 1e4, isShared: true }, stores, 1.5),
  lifecycle: workload('Make, bind and unbind 10,000 rows', 'lifecycle', { rows: 1e4 }, indexed, 2),
  memory: workload('Heap per binding, 10,000 rows', 'memory', { rows: 1e4 }, indexed, 2),

  'leaf-diverse': workload('Write a.b.c after other work', 'leaf', { targets: 1, isDiverse: true }, stores),
  'leaf-cold': workload('One write per task, one target', 'leaf', { targets: 1, isCold: true }, stores),
  'fanout-cold': workload('One write per task, 1,000 targets', 'leaf', { targets: 1000, isCold: true }, stores),
  'cell-fresh': workload('One cell, path built afresh', 'cell', { rows: 1e4, paths: 'fresh' }, stores),
  'cell-tuple': workload('One cell, tuple path', 'cell', { rows: 1e4, paths: 'tuple' }, stores),
  'cell-view': workload('One cell, through a view', 'cell', { rows: 1e4, paths: 'view' }, stores),
  'cell-first': workload('First write to 1,000 of 10,000 rows', 'firstWrites', { rows: 1e4, paths: 'kept' }, stores),
  'replace-all': workload('Replace 10,000 rows, every object new', 'replace', { rows: 1e4 }, stores),
  'lifecycle-cold': workload(
    'Bind 10,000 rows, unbind a task later',
    'lifecycle',
    { rows: 1e4, isCold: true },
    indexed,
  ),
  'root-array': workload('Root subscriber, 10,000 items', 'snapshots', {}, immutable),
  'root-dictionary': workload('Root subscriber, 10,000 keys', 'snapshots', { isDictionary: true }, immutable),
  appends: workload('10,000 appends', 'collections', { size: 1e4 }, mutable),
  keys: workload('10,000 keys added and deleted', 'collections', { size: 1e4, isDictionary: true }, mutable),
  chain: workload('Chain of 100 computeds', 'graph', { shape: 'chain' }, signals),
  diamond: workload('Diamond of 10 computeds', 'graph', { shape: 'diamond' }, signals),
  fan: workload('Fan of 1,000 bound computeds', 'graph', { shape: 'fan' }, signals),
  'chain-diverse': workload('Chain after other work', 'graph', { shape: 'chain', isDiverse: true }, signals),
  'cell-large': workload('Write one cell of 100,000 rows', 'cell', { rows: 1e5, paths: 'kept' }, stores),
  'replace-large': workload('Replace 100,000 rows, 1% changed', 'replace', { rows: 1e5, isShared: true }, stores),
  'lifecycle-large': workload('Make, bind and unbind 100,000 rows', 'lifecycle', { rows: 1e5 }, indexed),
  'memory-large': workload('Heap per binding, 100,000 rows', 'memory', { rows: 1e5 }, indexed),
};
