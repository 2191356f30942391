export { createOutbox } from './createOutbox.js';

export type {
  FileDescription,
  ListedWrite,
  Outbox,
  OutboxOptions,
  OutboxErrorInfo,
  OutboxStorage,
  OutboxWrite,
  OutboxCommand,
} from './options.js';
