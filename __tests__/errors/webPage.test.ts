import { fetchJson, isTransient, serializeError } from 'redux-spud';
import { faultOf } from '../../src/errors/isTransient';
import { serve } from '../support/server';

const PAGE = '<!DOCTYPE html>\n<html><body>Log in</body></html>';

/** The fault of the thrown error, of its stored form, and of an error that wraps it. */
async function faultsOf(status, type, body) {
  const origin = await serve((_, response) =>
    response.writeHead(status, type && { 'content-type': type }).end(body),
  );
  const context = { signal: new AbortController().signal };
  const error = await fetchJson(() => origin)(undefined, context).catch((error) => error);
  const forms = [error, serializeError(error), new Error('outer', { cause: error })];
  return { faults: [...new Set(forms.map(faultOf))], isTransient: isTransient(error) };
}

test.each([
  ['text/html', PAGE],
  ['application/json', PAGE],
  [undefined, '\uFEFF\r\n  <HTML><HEAD></HEAD></HTML>'],
  ['application/xhtml+xml', `<?xml version="1.0"?>\n${PAGE}`],
  ['text/html; charset=utf-8', '<meta http-equiv="refresh" content="0; url=/login">'],
  ['text/html', `<!-- ${'long '.repeat(5000)} -->${PAGE}`],
])('a 200 of type %s that holds a web page is recognized as one (%#)', async (type, body) => {
  expect(await faultsOf(200, type, body)).toEqual({ faults: ['webPage'], isTransient: false });
});

test.each([
  ['text/html', 'OK'],
  ['text/html', '{"text": "<b>wren</b>'],
  ['text/html', '{"saved": tru'],
  ['application/json', '["<html>", '],
  ['application/json', '{"page": <html>}'],
  ['application/xml', '<?xml version="1.0"?><note><body>html</body></note>'],
])('a 200 of type %s that holds %s is not taken for a web page', async (type, body) => {
  expect(await faultsOf(200, type, body)).toEqual({ faults: [undefined], isTransient: false });
});

test.each([404, 501, 505, 507, 511, 520, 522, 530])(
  'a web page with the status %p has that status as its fault',
  async (status) => {
    const expected = { faults: [status], isTransient: false };
    expect(await faultsOf(status, 'text/html', PAGE)).toEqual(expected);
  },
);

test.each([
  new Error('The note may not hold <html>'),
  Object.assign(new Error('no'), { data: { text: PAGE } }),
  Object.assign(new Error('no'), { data: Object.create(null) }),
])('an error that only mentions HTML is no web page (%#)', (error) => {
  expect(faultOf(error)).toBeUndefined();
});
