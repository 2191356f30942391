import { act, render } from '@testing-library/react';
import { Provider } from 'react-redux';
import { createAsyncAction } from 'redux-spud';
import { flush, manual, setUp } from './store';

let complaints;
beforeEach(() => {
  complaints = [];
  for (const level of ['error', 'warn']) {
    jest.spyOn(console, level).mockImplementation((...parts) => complaints.push(parts.join(' ')));
  }
});
afterEach(() => expect(complaints).toEqual([]));

/** A store, an action whose runs end by hand, and a page in StrictMode. The console must stay clean. */
export function setUpReact(options, storeOptions) {
  const bed = setUp(storeOptions);
  const { runs, sideEffect } = manual();
  const wrapper = ({ children }) => <Provider store={bed.store}>{children}</Provider>;
  const step = (run) => act(async () => (run(), flush()));
  let page;
  return {
    ...bed,
    runs,
    x: createAsyncAction('x', sideEffect, options),
    step,
    show: (element) =>
      step(() =>
        page
          ? page.rerender(element)
          : (page = render(element, { wrapper, reactStrictMode: true })),
      ),
    text: () => page.container.textContent,
    sent: () => runs.map(({ params }) => params),
    aborted: () => runs.map(({ context }) => context.signal.aborted),
    resolve: (at, value) => step(() => runs.at(at).resolve(value)),
    reject: (at, value) => step(() => runs.at(at).reject(value)),
  };
}

export const summary = ({ status, data, error, progress }) =>
  [status, data, error?.message ?? error, progress].filter((part) => part !== undefined).join(' ');

/** Suspends for as long as it is on. */
const forever = new Promise(() => {});
export function Suspend({ isOn = true }) {
  if (isOn) throw forever;
  return null;
}
