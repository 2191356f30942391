declare const API_KEY: string;
