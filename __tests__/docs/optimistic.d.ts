// What the pages on optimistic updates and persistence call "your own".
interface Post {
  id: number;
  liked: boolean;
  likes: number;
}

interface Api {
  posts(): Promise<Post[]>;
  like(id: number, liked: boolean): Promise<void>;
  sendMessage(draft: {
    id: string;
    text: string;
  }): Promise<{ id: string; text: string; sentAt: number }>;
}
