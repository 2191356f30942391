export { createOutbox } from './createOutbox.js';

export type {
  Outbox,
  OutboxOptions,
  OutboxErrorInfo,
  OutboxStorage,
  OutboxWrite,
  OutboxCommand,
} from './options.js';
