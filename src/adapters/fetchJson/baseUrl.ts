import { guarded } from '../../checks/guarded.js';

const ABSOLUTE = /^([a-z][a-z\d+.-]*:)?\/\//i;

/** Keeps the base's path, which `new URL(path, base)` would drop. */
export function joinUrl(baseUrl: string | undefined, url: string): string {
  if (baseUrl === undefined || ABSOLUTE.test(url)) return url;
  if (!url || url.startsWith('?')) return baseUrl + url;
  return `${baseUrl.replace(/\/$/, '')}/${url.replace(/^\//, '')}`;
}

export function hasOriginOf(baseUrl: string, url: string): boolean {
  // Without a page, any origin will do to compare two relative URLs.
  const page = (globalThis.location as Location | undefined)?.href ?? 'http://page.invalid';
  const originOf = (each: string): string => {
    const { protocol, host } = new URL(each, page);
    return `${protocol}//${host}`;
  };
  return guarded(() => originOf(baseUrl) === originOf(url)) ?? false;
}
