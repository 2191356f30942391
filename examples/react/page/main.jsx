import { StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { Provider, useSelector } from 'react-redux';
import { skipToken, useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import {
  expireSession,
  fetchBird,
  fetchBirds,
  renewSession,
  saveNote,
  starBird,
  store,
} from './store.js';

const Status = ({ of, children }) => (
  <p className="status" role="status" data-status={of.status}>
    {children}
  </p>
);

function Progress({ load }) {
  if (load.status !== 'error') return <Status of={load}>Loading…</Status>;
  return (
    <div className="row">
      <Status of={load}>{load.error.message}</Status>
      <button onClick={load.reload}>Try again</button>
    </div>
  );
}

function Session() {
  const renewal = useAsyncState(renewSession);
  const expire = useAsyncCall(expireSession);
  const token = useSelector((state) => state.token);
  const labels = {
    idle: 'No session yet',
    waiting: 'Renewing the session…',
    success: `Session ${token}`,
    error: 'Could not renew the session',
  };
  return (
    <div className="row">
      <Status of={renewal}>{labels[renewal.status]}</Status>
      <button disabled={expire.status === 'waiting'} onClick={() => expire.start()}>
        Expire the session
      </button>
    </div>
  );
}

function BirdList({ selectedId, onSelect }) {
  const load = useAsyncLoad(fetchBirds);
  const star = useAsyncCall(starBird);
  const birds = useSelector((state) => state.birds);
  if (load.status !== 'success') return <Progress load={load} />;
  return (
    <>
      <ul>
        {birds.map(({ id, name, starred }) => (
          <li key={id}>
            <button aria-current={id === selectedId} onClick={() => onSelect(id)}>
              {name}
            </button>
            <button
              className="star"
              aria-label={`Star ${name}`}
              aria-pressed={starred}
              onClick={() => star.start({ id, starred: !starred })}
            >
              {starred ? '★' : '☆'}
            </button>
          </li>
        ))}
      </ul>
      <Status of={star}>{star.status === 'error' && 'That star was not saved.'}</Status>
    </>
  );
}

const SAVE_LABELS = {
  waiting: 'Saving…',
  success: 'Saved',
  error: 'Not saved. Type to try again.',
};

function Note({ bird }) {
  const save = useAsyncCall(saveNote);
  return (
    <>
      <label>
        Your note
        <textarea
          rows={6}
          defaultValue={bird.note}
          onChange={(event) => save.start({ id: bird.id, note: event.target.value })}
        />
      </label>
      <Status of={save}>{SAVE_LABELS[save.status]}</Status>
    </>
  );
}

function BirdDetail({ id }) {
  const bird = useAsyncLoad(fetchBird, id ?? skipToken);
  if (bird.status === 'idle') return <Status of={bird}>Pick a bird.</Status>;
  if (bird.status !== 'success') return <Progress load={bird} />;
  return (
    <>
      <h2>{bird.data.name}</h2>
      <i>{bird.data.latin}</i>
      <Note key={id} bird={bird.data} />
    </>
  );
}

function App() {
  const [selectedId, setSelectedId] = useState();
  return (
    <>
      <header>
        <h1>Bird notebook</h1>
        <Session />
      </header>
      <section>
        <BirdList selectedId={selectedId} onSelect={setSelectedId} />
      </section>
      <section>
        <BirdDetail id={selectedId} />
      </section>
    </>
  );
}

createRoot(document.getElementById('app')).render(
  <StrictMode>
    <Provider store={store}>
      <App />
    </Provider>
  </StrictMode>,
);
