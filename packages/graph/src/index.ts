export type { Hypergraph } from './partition/hypergraph.js';
export { partitionHypergraph } from './partition/partition.js';
export type { Partition, PartitionOptions } from './partition/partition.js';
export { findEmbedding } from './structure/embedding.js';
export type { Embedding, EmbeddingOptions } from './structure/embedding.js';
export { connectedComponents, distancesFrom, graphFrom } from './structure/graph.js';
export type { Graph } from './structure/graph.js';
