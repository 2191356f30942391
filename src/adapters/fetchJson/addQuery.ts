import { mistake } from '../../checks/mistake.js';
import { isRecord } from '../../checks/rules.js';

export type QueryValue = string | number | boolean | null | undefined;

export type Query = Record<string, QueryValue | readonly QueryValue[]>;

export function addQuery(url: string, query: Query = {}): string {
  if (!isRecord(query) || Symbol.iterator in query) {
    throw mistake('"query"', 'a plain object', query, 'Write { name: value }');
  }
  const search = new URLSearchParams();
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) {
      if (value === null || value === undefined) continue;
      if (Object(value) === value) {
        throw mistake(`query value "${name}"`, 'text, a number or a boolean', value, 'Convert it');
      }
      search.append(name, String(value));
    }
  }
  const text = search.toString();
  // A fragment is never sent, and would swallow the query.
  const [base = ''] = url.split('#');
  return text ? `${base}${base.includes('?') ? '&' : '?'}${text}` : base;
}
