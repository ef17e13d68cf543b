export type { ClusterOptions } from './connection.js';
export { redisScheduler } from './scheduler.js';
export type { ClusterScheduler, RedisSchedulerOptions } from './scheduler.js';
export { startWorker } from './worker.js';
export type { ClusterWorker, ClusterWorkerOptions } from './worker.js';
