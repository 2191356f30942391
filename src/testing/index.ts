export { createTestMiddleware } from './createTestMiddleware.js';
export { exploreRaces } from './exploreRaces.js';

export type { Fake, TestMiddleware } from './createTestMiddleware.js';
export type { Exploration, ExploreOptions } from './exploreRaces.js';
export type { MoveOptions } from './pendingWork.js';
export type { RaceFailure } from './reports.js';
export type { Scenario } from './runSchedule.js';
export type { RaceTools } from './world.js';
