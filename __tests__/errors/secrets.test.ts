import Joi from 'joi';
import { isTransient, serializeError, validated } from 'redux-spud';
import * as struct from 'superstruct';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { runScript, succeeded } from '../support/node';

const errorWith = (fields) => Object.assign(new Error('no'), fields);
const thrownBy = (run) =>
  Promise.resolve()
    .then(run)
    .then(
      () => 'nothing',
      (error) => error,
    );

const FORM = { age: 'SECRET-age', pin: 'SECRET\npin', password: 'SECRET-password' };
const SCHEMAS = {
  yup: yup.object({ age: yup.number(), pin: yup.string().matches(/^\d+$/) }),
  joi: Joi.object({ age: Joi.number(), pin: Joi.string().pattern(/^\d+$/) }).unknown(),
  valibot: v.object({ age: v.number(), pin: v.pipe(v.string(), v.digits()) }),
  zod: z.object({ age: z.number(), pin: z.string().regex(/^\d+$/) }),
};

test.each([
  ['yup', () => SCHEMAS.yup.validate(FORM)],
  ['yup, every issue', () => SCHEMAS.yup.validate(FORM, { abortEarly: false })],
  ['Joi', () => SCHEMAS.joi.validateAsync(FORM, { abortEarly: false })],
  ['valibot', () => v.parse(SCHEMAS.valibot, FORM)],
  ['zod', () => SCHEMAS.zod.parse(FORM, { reportInput: true })],
  ['superstruct', () => struct.assert(FORM, struct.type({ age: struct.number() }))],
  ...Object.entries(SCHEMAS).map(([name, params]) => [
    `validated with ${name}`,
    () => validated(String, { params })(FORM, { signal: {} }),
  ]),
])('%s names the field, and does not echo the form', async (_, validate) => {
  const error = await thrownBy(validate);
  for (const stored of [error, new Error('outer', { cause: error })].map(serializeError)) {
    expect(JSON.stringify(stored)).toMatch(/\b(age|pin)\b/);
    expect(JSON.stringify(stored)).not.toContain('SECRET');
  }
  expect(isTransient(error)).toBe(false);
});

test('arktype does not echo the form', () => {
  const script = `import { type } from 'arktype';
    const Form = type({ email: 'string.email' });
    for (const run of [(form) => Form.assert(form), spud.validated(String, { params: Form })]) {
      try { await run({ email: 'SECRET' }, {}) } catch (error) {
        const text = JSON.stringify(spud.serializeError(error));
        console.log(text.includes('email'), text.includes('SECRET'));
      }
    }`;
  expect(runScript(script)).toEqual(succeeded('true false\ntrue false\n'));
});

test('a thrown zod error keeps its issues', async () => {
  const { issues } = serializeError(await thrownBy(() => SCHEMAS.zod.parse(FORM)));
  expect(issues).toMatchObject([{ path: ['age'], code: 'invalid_type' }, { path: ['pin'] }]);
});

test.each(['_tokenResponse', '_serverResponse'])("Firebase's %s is left out", (field) => {
  const customData = { appName: '[DEFAULT]', email: 'a@example.com' };
  const error = errorWith({
    customData: { ...customData, [field]: { oauthAccessToken: 'SECRET' } },
  });
  expect(serializeError(error).customData).toEqual(customData);
});

test.each([
  ['GET https://u:p@host/a?t=1&b=2 failed', 'GET https://host/a failed'],
  ['[POST] "/a?t=1": 422', '[POST] "/a": 422'],
  ['no route to api?SECRET', 'no route to api'],
  ['bad URL /a?q=two words&t=1', 'bad URL /a words'],
  ['at https://host/#access_token=1', 'at https://host/'],
  ['postgres://u:p@ss@host/db', 'postgres://host/db'],
  ['Who? a?.b, R&D, #1, a@example.com, https://host/@scope', undefined],
])('the text %p is stored as %p', (text, expected = text) => {
  const stored = serializeError(
    errorWith({ message: text, cause: text, deep: [{ text }], data: text }),
  );
  expect(stored).toMatchObject({
    message: expected,
    cause: { message: expected },
    deep: [{ text: expected }],
    data: text,
  });
});

test.each(['Error', 'ValidationError'])("an app's %s keeps its form errors and fields", (name) => {
  const fields = {
    name,
    errors: { password: 'too short', value: 'was "x"' },
    value: 3,
    input: 'a',
  };
  expect(serializeError(errorWith(fields))).toEqual({ message: 'no', ...fields });
});

test.each([
  [{ response: { status: 'error' }, status: 404 }, 404],
  [{ status: 'fail', statusCode: 422 }, 422],
  [{ status: 'fail' }, undefined],
])('the status of %j is %p', (fields, status) => {
  expect(serializeError(errorWith(fields)).status).toBe(status);
});
