import { createTestMiddleware, exploreRaces } from 'redux-spud/testing';
import { load } from './program.js';

export const middleware = createTestMiddleware();
middleware.stub(load, (id) => ({ id, isLate: false }));
export const exploring = exploreRaces(() => ({ steps: [] }));
