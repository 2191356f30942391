declare const API_KEY: string;

// Not in the main install. `__tests__/clients` compiles the recipe against the real types.
declare module '@supabase/supabase-js' {
  export interface SupabaseClient {
    from(table: string): { insert(row: object): Promise<{ error: Error | null; status: number }> };
  }
}
