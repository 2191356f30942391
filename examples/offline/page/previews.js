// A file never enters the state, so a waiting note shows its photo through a URL.
const urls = new Map();

/** A note as the page shows it. The outbox calls this again for each note that it restores. */
export function withPreview({ photo, ...note }) {
  if (photo && !urls.has(note.id)) urls.set(note.id, URL.createObjectURL(photo));
  return { ...note, photoUrl: urls.get(note.id) };
}

/** Lets the browser free the photo. */
export function dropPreview(id) {
  if (urls.has(id)) URL.revokeObjectURL(urls.get(id));
  urls.delete(id);
}
