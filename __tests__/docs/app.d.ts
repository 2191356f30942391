// What the docs' examples call "your own".
interface Bird {
  id: number;
  name: string;
}

/** A page may add to this from a `.d.ts` file of its own in this folder. */
interface Api {
  bird(id: number, signal?: AbortSignal): Promise<Bird>;
  search(text: string, signal?: AbortSignal): Promise<Bird[]>;
  star(id: number, starred: boolean): Promise<void>;
  remove(id: number): Promise<void>;
  add(name: string, idempotencyKey?: string): Promise<Bird>;
  note(id: number, text: string): Promise<void>;
  logOut(): Promise<void>;
}

declare const api: Api;

declare const API_URL: string;

declare const store: import('redux').Store<{
  asyncStatus: import('redux-spud').AsyncStatusState;
}> & { dispatch: import('redux-spud').SpudDispatch };
