import { loadPage } from '../support/docs';

test("the testing page's examples pass", async () => {
  const { testStar, testOrder } = loadPage('docs/testing.md', { api: {} });
  await testStar();
  expect(await testOrder()).toEqual({ schedules: 8, isComplete: true });
});
